#include "retrace/map/route_time.hpp"

#include <algorithm>
#include <utility>

#include "retrace/map/spans.hpp"

namespace retrace {
namespace {

// How the driver goes with its default settings.
constexpr double kShareOfLimits = 0.7;
constexpr double kCautionInBends = 0.6;
/// To come to rest and be sure of it, beside braking; and to approach the end and park, s.
constexpr double kTimeToSettle = 1;
constexpr double kTimeToArrive = 1.7;

/// Adds up a drive, piece by piece.
class RouteTimer {
 public:
  RouteTimer(const RouteRequest& request, NetworkRoute& route)
      : robot_(request.robot),
        limits_(request.robot.limits),
        route_(route),
        cruise_(request.speed > 0 ? std::min(request.speed, limits_.speed) : limits_.speed) {}

  void drive(double length, const Way& way, const Rules& rules, const Lane* lane, bool reverses) {
    if (speed_ > 0 && reverses != is_reversing_) halt();
    is_reversing_ = reverses;
    const double most =
        std::min({cruise_, rules.speed_limit.value_or(cruise_),
                  lane != nullptr ? lane->speed_limit.value_or(cruise_) : cruise_,
                  reverses && limits_.reverse_speed > 0 ? limits_.reverse_speed : cruise_});
    // A taught turn on the spot has no radius, and takes about as long as this.
    const double radius = std::max(way.tightest, 0.8);
    change_speed(std::min(most / (1 + kCautionInBends / square(radius)),
                          robot_.is_car() ? most : kShareOfLimits * limits_.turn_rate * radius));
    route_.length += length;
    route_.time += length / speed_;
  }

  void turn(double angle) {
    halt();
    route_.time += angle / (kShareOfLimits * limits_.turn_rate) +
                   limits_.turn_rate / limits_.turn_accel + kTimeToSettle;
  }

  void arrive() {
    if (route_.length == 0) return;
    change_speed(0);
    route_.time += kTimeToArrive;
    route_.milestones.emplace_back(route_.length, route_.time);
  }

 private:
  void halt() {
    if (speed_ > 0) route_.time += kTimeToSettle + 2 * robot_.reaction_time();
    change_speed(0);
  }

  /// The ramp lies on the faster side, and costs the time that it loses there.
  void change_speed(double speed) {
    constexpr double kMilestoneChange = 0.1;
    const double change = std::abs(speed - speed_);
    if (change > kMilestoneChange * speed)
      route_.milestones.emplace_back(route_.length, route_.time);
    if (change > 0)
      route_.time +=
          square(change) / (2 * kShareOfLimits * limits_.accel * std::max(speed, speed_));
    speed_ = speed;
  }

  const Robot& robot_;
  const Limits& limits_;
  NetworkRoute& route_;
  double cruise_;
  double speed_ = 0;
  bool is_reversing_ = false;
};

}  // namespace

void map::time_route(const PoseGraph& graph, const RouteRequest& request, NetworkRoute& route) {
  RouteTimer timer(request, route);
  double turn = 0;
  for (std::size_t i = 0; i < route.passes.size(); ++i) {
    const Pass& pass = route.passes[i];
    if (i > 0) {
      const Pass& last = route.passes[i - 1];
      const Edge* junction =
          last.to != pass.from ? graph.junction_between(last.to, pass.from) : nullptr;
      if (junction != nullptr)
        turn += junction->to == pass.from.vertex ? junction->turn : -junction->turn;
      if (pass.turned_about != last.turned_about) turn += kPi;
    }
    if (pass.from == pass.to && i + 1 < route.passes.size()) continue;
    if (const double angle = std::abs(wrap_angle(std::exchange(turn, 0)));
        angle > kSmoothJunctionAngle)
      timer.turn(angle);

    std::vector<Span> pieces;
    for_each_piece(graph, span_of(pass),
                   [&pieces](Span piece, const Rules&) { pieces.push_back(piece); });
    if (pass.to < pass.from) std::ranges::reverse(pieces);
    const bool is_against = (pass.to < pass.from) != pass.turned_about;
    for (const Span& piece : pieces) {
      const Way& way = graph.ways()[piece.from.vertex];
      timer.drive(length_of(graph, piece), way, graph.rules().after(piece.from), pass.lane.get(),
                  is_against != (way.reversed > way.length / 2));
    }
  }
  timer.arrive();
}

double NetworkRoute::time_after(double distance) const {
  const auto next =
      std::ranges::upper_bound(milestones, distance, {}, &std::pair<double, double>::first);
  if (next == milestones.end()) return 0;
  const auto [from, since] = next == milestones.begin() ? std::pair(0.0, 0.0) : *std::prev(next);
  return time - std::lerp(since, next->second, (distance - from) / (next->first - from));
}

}  // namespace retrace
