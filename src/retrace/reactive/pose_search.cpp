#include "retrace/reactive/pose_search.hpp"

#include <algorithm>
#include <optional>
#include <unordered_map>

namespace retrace::reactive {
namespace {

/// Weighting the estimate trades a little of the optimum for far fewer expansions.
constexpr double kGreed = 1.5;
constexpr double kYawBins = 64;
/// The grid's ways zigzag by about this angle.
constexpr double kGridWobble = 0.35;
/// What noise alone may take from the gap of a robot that is inside the margin.
constexpr double kGapNoise = 0.005;

class PoseSearch {
 public:
  PoseSearch(const PoseSearchRequest& request, CostToGo& cost_to_go)
      : request_(request), strokes_(request.strokes), cost_to_go_(cost_to_go) {}

  PoseSearchResult run() {
    using End = PoseSearchResult::End;
    const double direction = request_.speed < 0 ? -1 : 1;
    const double gap = gap_at(request_.start);
    add({.pose = request_.start,
         .stroke = {.length = direction, .turn = direction * request_.curvature},
         .gap = gap,
         .least_gap = std::min(gap - kGapNoise, request_.margin)});
    if (nodes_.empty()) return {};

    int nearest = 0;
    for (int expansions = 0; !open_.empty() && expansions < request_.most_expansions;) {
      const int index = open_.top().second;
      open_.pop();
      const Node node = nodes_[index];
      if (node.is_end) return trace(index, End::target);
      if (node.cost > cheapest_[key_of(node)]) continue;
      if (std::min(node.driven, nodes_[0].to_go - node.to_go) >= request_.horizon) {
        return trace(index, End::horizon);
      }
      if (node.to_go < nodes_[nearest].to_go) nearest = index;
      expand(index);
      ++expansions;
    }
    return trace(nearest_end_.value_or(nearest), nearest_end_ ? End::target : End::stuck);
  }

 private:
  struct Node {
    Pose2 pose;
    Stroke stroke;  ///< That led here
    int parent = -1;
    double cost = 0;
    double to_go = 0;
    double driven = 0;
    double gap = 0;
    double least_gap = 0;  ///< The margin, or as much of it as has been regained
    bool is_end = false;
  };

  double gap_at(const Pose2& pose) const {
    return request_.obstacles.clearance(request_.robot.footprint, pose,
                                        request_.margin + kComfortableRoom);
  }

  std::uint64_t key_of(const Node& node) const {
    const Vec2 cell = (2 / strokes_.length()) * (node.pose.position - request_.start.position);
    const auto bits = [](double value, std::uint64_t mask) {
      return static_cast<std::uint64_t>(std::llrint(value)) & mask;
    };
    const double yaw = (node.pose.yaw - request_.start.yaw) * kYawBins / (2 * kPi);
    return bits(cell.x, 0xfffff) << 28 | bits(cell.y, 0xfffff) << 8 | bits(yaw, 63) << 2 |
           static_cast<std::uint64_t>(node.stroke.motion());
  }

  void add(Node node) {
    const Vec2 place = node.pose.position;
    node.to_go = cost_to_go_.at(place);
    if (!std::isfinite(node.to_go)) return;
    const auto [known, is_new] = cheapest_.try_emplace(key_of(node), node.cost);
    if (!is_new && known->second <= node.cost) return;
    known->second = node.cost;

    // The grid knows nothing of headings, and turning to face its way has a cost too.
    const Vec2 way = cost_to_go_.way_from(place, 3 * strokes_.length()).back() - place;
    const double off_way = std::abs(wrap_angle(angle_of(way) - node.pose.yaw)) - kGridWobble;
    const double turning =
        std::min(strokes_.easy_radius() * std::max(off_way, 0.0), 4 * node.to_go);
    open_.emplace(node.cost + kGreed * (node.to_go + turning), nodes_.size());
    nodes_.push_back(node);
  }

  void add_end(Node node, double penalty) {
    node.is_end = true;
    node.cost += penalty;
    if (!nearest_end_ || node.cost < nodes_[*nearest_end_].cost) nearest_end_ = nodes_.size();
    open_.emplace(node.cost, nodes_.size());
    nodes_.push_back(node);
  }

  void expand(int index) {
    const Node node = nodes_[index];
    const bool must_reverse = request_.must_back_up && node.driven < 1.5 * strokes_.length();
    if (!must_reverse) try_to_end(index);
    for (const Stroke& stroke : strokes_.all()) {
      if (must_reverse && stroke.length >= 0) continue;
      Node next = after(index, stroke);
      const auto known = cheapest_.find(key_of(next));
      if (known != cheapest_.end() && known->second <= next.cost) continue;
      if (sweep(node, next)) add(next);
    }
  }

  /// Strokes never end exactly on the target, but near it one arc may.
  void try_to_end(int index) {
    const Node node = nodes_[index];
    const Vec2 target = node.pose.inverse() * cost_to_go_.target();
    const double range = norm(target);
    if (range <= request_.tolerance) {
      const double share = range / request_.tolerance;
      add_end(node, request_.is_exact ? 4 * strokes_.easy_radius() * share : 0);
    }
    if (range > 4 * strokes_.easy_radius() || std::abs(target.x) <= std::abs(target.y)) return;
    if (target.x < 0 && request_.robot.limits.reverse_speed <= 0) return;
    const double half_turn = std::atan(target.y / target.x);
    const double stretch = half_turn == 0 ? 1 : half_turn / std::sin(half_turn);
    const Stroke stroke{.length = std::copysign(stretch * range, target.x), .turn = 2 * half_turn};
    if (std::abs(stroke.curvature()) > strokes_.most_curvature()) return;
    Node end = after(index, stroke);
    if (sweep(node, end)) add_end(end, 0);
  }

  /// With the cost that the stroke has in the open.
  Node after(int index, const Stroke& stroke) const {
    const Node& node = nodes_[index];
    const Limits& limits = request_.robot.limits;
    const double unbraked = std::max(square(request_.speed) - limits.accel * node.driven, 0.0);
    const bool is_at_rest = index == 0 && request_.speed == 0;
    const double handling = strokes_.handling_cost(is_at_rest ? stroke : node.stroke, stroke) *
                            (1 + 2 * unbraked / square(limits.speed));
    return {.pose = stroke.from(node.pose),
            .stroke = stroke,
            .parent = index,
            .cost = node.cost + strokes_.travel_cost(stroke) + handling,
            .driven = node.driven + std::abs(stroke.length)};
  }

  /// False where the stroke to `next` comes too near an obstacle; otherwise prices its crowding.
  bool sweep(const Node& from, Node& next) const {
    const Stroke& stroke = next.stroke;
    const Footprint& body = request_.robot.footprint;
    const double extent = std::abs(stroke.length) + body.radius() * std::abs(stroke.turn);
    const double spacing = std::clamp(request_.margin, 0.04, 0.08);
    next.gap = from.gap;
    for (double done = 0; done < 1;) {
      const double stride =
          std::min(std::max(next.gap - from.least_gap, spacing), strokes_.length());
      const double share = std::min(stride / std::max(extent, 1e-9), 1 - done);
      done = share < 1 - done ? done + share : 1;
      const Pose2 pose = stroke.from(from.pose, done);
      next.gap = gap_at(pose);
      if (next.gap < from.least_gap || (stroke.length < 0 && !sees_behind(pose))) return false;
      next.cost +=
          share * strokes_.travel_cost(stroke) * (crowding(next.gap - request_.margin) - 1);
    }
    next.least_gap = std::clamp(next.gap - kGapNoise, from.least_gap, request_.margin);
    return true;
  }

  bool sees_behind(const Pose2& pose) const {
    const Footprint& body = request_.robot.footprint;
    return request_.is_seen(pose * body.low()) &&
           request_.is_seen(pose * Vec2{body.low().x, body.high().y});
  }

  PoseSearchResult trace(int index, PoseSearchResult::End end) const {
    PoseSearchResult result{.end = end};
    for (; index >= 0 && nodes_[index].parent >= 0; index = nodes_[index].parent) {
      result.strokes.push_back(nodes_[index].stroke);
    }
    std::reverse(result.strokes.begin(), result.strokes.end());
    return result;
  }

  const PoseSearchRequest& request_;
  const Strokes& strokes_;
  CostToGo& cost_to_go_;
  std::vector<Node> nodes_;
  std::unordered_map<std::uint64_t, double> cheapest_;
  std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>>
      open_;
  std::optional<int> nearest_end_;
};

}  // namespace

PoseSearchResult search_poses(const PoseSearchRequest& request, CostToGo& cost_to_go) {
  return PoseSearch(request, cost_to_go).run();
}

}  // namespace retrace::reactive
