#include "retrace/navigation/repeat/taught_route.hpp"

#include <algorithm>
#include <set>

#include "retrace/core/error.hpp"
#include "retrace/estimation/calibrator.hpp"

namespace retrace::navigation {
namespace {

/// A bend is over within this, or for a car within so many of its turning radii.
constexpr double kBendLength = 3;
constexpr double kBendRadii = 4;
constexpr double kTurnStep = 0.1;
/// Less than these is left to the parking, m and rad.
constexpr double kShortestDrive = 0.12;
constexpr double kLeastTurn = 0.15;
constexpr double kAboutTurn = 2.3;

}  // namespace

TaughtRoute::TaughtRoute(const Map& map, std::shared_ptr<const NetworkRoute> route, Options options,
                         const Whereabouts& start, const Pose2& T_route_robot,
                         std::optional<Station> station)
    : map_(&map),
      route_(std::move(route)),
      options_(std::move(options)),
      T_stated_body_(Pose3::from_planar(options_.T_stated_body)),
      station_(station),
      vertex_(start.vertex),
      T_last_vertex_((start.T_vertex_robot.mean * T_stated_body_).inverse()),
      T_route_last_(T_route_robot),
      start_yaw_(T_route_robot.yaw) {}

void TaughtRoute::extend(double distance) {
  while (!is_complete() && (anchors_.empty() || anchors_.back().distance < distance)) unroll_way();
}

void TaughtRoute::drop_first(std::size_t count) {
  const auto end = static_cast<std::ptrdiff_t>(count);
  waypoints_.erase(waypoints_.begin(), waypoints_.begin() + end);
  anchors_.erase(anchors_.begin(), anchors_.begin() + end);
}

std::size_t TaughtRoute::waypoint_at(double distance) const {
  const auto is_short = [distance](const Anchor& anchor) { return anchor.distance < distance; };
  return static_cast<std::size_t>(
      std::partition_point(anchors_.begin(), anchors_.end() - 1, is_short) - anchors_.begin());
}

std::size_t TaughtRoute::waypoint_passed(std::size_t waypoint, Vec2 position) const {
  constexpr double kReach = 0.5;
  const double here = anchors_[waypoint].distance;
  std::size_t passed = waypoint;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t i = waypoint_at(here - kReach);
       i + 1 < anchors_.size() && anchors_[i].distance <= here + kReach; ++i) {
    const Vec2 from = waypoints_[i].pose.position;
    const Vec2 to = waypoints_[i + 1].pose.position;
    // Where the route comes back over itself, the driver's own progress decides.
    const double gap = distance(position, lerp(from, to, nearest_share(position, from, to))) +
                       0.02 * std::abs(anchors_[i].distance - here);
    if (gap < least) passed = i;
    least = std::min(least, gap);
  }
  return passed;
}

Pose2 TaughtRoute::pose_beside(std::size_t waypoint, const Pose3& T_vertex_robot) const {
  const Anchor& anchor = anchors_[waypoint];
  return anchor.T_route_taught *
         (anchor.T_taught_vertex * T_vertex_robot * T_stated_body_).planar();
}

void TaughtRoute::unroll_way() {
  const Pass& pass = route_->passes[pass_];
  const bool backwards = pass.to < pass.from;
  const PoseGraph& graph = map_->graph();
  // Passes and rules begin and end between the taught poses, and get poses of their own.
  std::set<double> cuts;
  const auto& changes = graph.rules().changes();
  for (auto change = changes.upper_bound({vertex_});
       change != changes.end() && change->first.vertex == vertex_; ++change)
    cuts.insert(change->first.along);
  for (const Spot spot : {pass.from, pass.to}) {
    if (spot.vertex == vertex_) cuts.insert(spot.along);
  }
  MeasuredPath path(map_->path(vertex_));
  for (const double along : cuts) path.split_at(along, graph.edge_after(vertex_));

  const std::size_t last = path.poses.size() - 1;
  std::size_t index = backwards ? last : 0;
  if (vertex_ == pass.from.vertex) index = path.index_at(pass.from.along);
  std::size_t end = backwards ? 0 : last;
  if (vertex_ == pass.to.vertex) end = path.index_at(pass.to.along);
  for (; index != end; backwards ? --index : ++index) add(path, index, false);
  add(path, end, vertex_ == pass.to.vertex);

  if (vertex_ == pass.to.vertex) return enter_next_pass();
  const Edge* edge = map_->graph().edge_after(backwards ? vertex_ - 1 : vertex_);
  if (edge == nullptr) throw InputError("the map is damaged; `retrace map check` says where");
  const Pose3& T_from_to = edge->T_from_to.mean;
  T_last_vertex_ = T_last_vertex_ * (backwards ? T_from_to.inverse() : T_from_to);
  vertex_ = backwards ? edge->from : edge->to;
}

void TaughtRoute::enter_next_pass() {
  const std::vector<Pass>& passes = route_->passes;
  const Spot here = passes[pass_].to;
  anchors_.back().stops_reached = passes[pass_].stops_reached;
  // Junctions and turns that lead to no more driving are not worth making.
  const auto leads_on = [](const Pass& pass) { return pass.from != pass.to; };
  const auto rest = passes.begin() + static_cast<std::ptrdiff_t>(++pass_);
  if (std::none_of(rest, passes.end(), leads_on)) pass_ = passes.size();
  if (is_complete()) return finish();
  begins_pass_ = true;
  const Spot next = passes[pass_].from;
  if (next == here) return;
  const Edge& edge = *map_->graph().junction_between(here, next);
  const Pose3& T_from_to = edge.T_from_to.mean;
  T_last_vertex_ = T_last_vertex_ * (edge.from == vertex_ ? T_from_to : T_from_to.inverse());
  vertex_ = next.vertex;
}

/// Bends the last metres to the station, from wherever a junction may have left them.
void TaughtRoute::finish() {
  Anchor& last = anchors_.back();
  last.stops_reached = route_->passes.back().stops_reached;
  const Pose2& taught = last.T_route_taught;
  end_ = {taught * station_.value_or(Station{}).offset,
          wrap_angle(taught.yaw + (last.turned_about ? kPi : 0))};
  if (!station_) return;
  last.turns_about = route_->passes.back().turned_about != last.turned_about;
  const Vec2 gap = end_.position - waypoints_.back().pose.position;
  // The bend is over early, so that the robot has straightened by the end.
  const double straight = std::min(1 + options_.robot.least_turn_radius(), last.distance / 3);
  const double length = std::max(1.5, 15 * norm(gap));
  const double direction = last.is_reversing ? -1 : 1;
  for (std::size_t i = waypoint_at(last.distance - straight - length); i < waypoints_.size(); ++i) {
    const double s =
        std::clamp(1 - (last.distance - straight - anchors_[i].distance) / length, 0.0, 1.0);
    Pose2& pose = waypoints_[i].pose;
    pose = {pose.position + s * s * (3 - 2 * s) * gap,
            angle_of(pose.heading() + direction * 6 * s * (1 - s) / length * gap)};
  }
  if (last.distance < kShortestDrive) drop_first(waypoints_.size() - 1);
}

bool TaughtRoute::has_turn_at_end(double from_yaw) const {
  const PoseGraph& graph = map_->graph();
  const Anchor& last = anchors_.back();
  // A camera knows a way only as it looked in the teach.
  const bool may_turn = !options_.robot.is_car() && graph.runs().front().sensor != Sensor::stereo &&
                        !graph.rules().ahead(last.spot, !last.is_backwards).no_turning;
  return may_turn && station_ && station_->yaw &&
         std::abs(wrap_angle(last.T_route_taught.yaw + *station_->yaw - from_yaw)) > kLeastTurn;
}

bool TaughtRoute::turn_at_end(double from_yaw) {
  if (station_ && station_->yaw)
    end_.yaw = wrap_angle(anchors_.back().T_route_taught.yaw + *station_->yaw);
  if (!has_turn_at_end(from_yaw)) return false;
  Waypoint waypoint = waypoints_.back();
  Anchor anchor = anchors_.back();
  waypoint.pose = end_;
  anchor.turns_about = false;
  drop_first(waypoints_.size());
  turn_on_spot(from_yaw, waypoint, anchor);
  waypoints_.push_back(waypoint);
  anchors_.push_back(anchor);
  return true;
}

void TaughtRoute::add(const MeasuredPath& path, std::size_t index, bool ends_pass) {
  const PoseGraph& graph = map_->graph();
  const Pass& pass = route_->passes[pass_];
  const Pose3 pose = path.poses[index] * body_in_taught_frame(vertex_);
  const Pose2 step = (T_last_vertex_ * pose).planar();
  T_route_last_ = T_route_last_ * step;
  T_last_vertex_ = pose.inverse();

  Anchor anchor{.spot = {vertex_, std::min(path.along[index], graph.length_after(vertex_))},
                .turned_about = pass.turned_about,
                .vertex = vertex_,
                .T_taught_vertex = T_last_vertex_,
                .T_route_taught = T_route_last_,
                .is_backwards = pass.to < pass.from};
  anchor.cell = ground_cell(anchor.spot, pass.to < pass.from, pass.turned_about);
  if (!anchors_.empty()) {
    anchor.distance = anchors_.back().distance + (begins_pass_ ? 0 : norm(step.position));
    anchor.stops_reached = anchors_.back().stops_reached;
  }
  if (const Edge* edge = graph.edge_after(vertex_); edge && 2 * index > path.poses.size()) {
    anchor.vertex = edge->to;
    anchor.T_taught_vertex = T_last_vertex_ * edge->T_from_to.mean;
  }
  // A pass of no length only carries the route across a junction, or counts a stop.
  if (pass.from == pass.to && !anchors_.empty()) return;

  const Rules& rules = graph.rules().ahead(anchor.spot, anchor.is_backwards != ends_pass);
  Waypoint waypoint =
      as_driven(anchor, rules, (graph.vertices()[vertex_].T_map_vertex * pose).position.z);
  const Way& way = graph.ways()[vertex_];
  const bool reverses =
      ((pass.to < pass.from) != pass.turned_about) != (way.reversed > way.length / 2);
  anchor.is_reversing = reverses;
  if (pass.lane) keep_to_lane(*pass.lane, anchor, rules, waypoint);
  if (pass.from != pass.to) note_gate(anchor, rules);
  if (begins_pass_ && !anchors_.empty()) join(waypoint, anchor.distance);
  bend(waypoint, anchor.distance, reverses ? -1 : 1);
  if (begins_pass_ && !options_.robot.is_car()) {
    // A robot that has not set off yet turns from where it faces, and only if it has to.
    const bool has_set_off = waypoints_.size() > 1;
    const double yaw = has_set_off ? waypoints_.back().pose.yaw : start_yaw_;
    const double turn = std::abs(wrap_angle(waypoint.pose.yaw - yaw));
    if (turn > (has_set_off ? kSmoothJunctionAngle : kPi / 2) && pass.from != pass.to) {
      if (!has_set_off) drop_first(waypoints_.size());
      anchor.turns_about = turn > kAboutTurn;
      turn_on_spot(yaw, waypoint, anchor);
    }
  }
  begins_pass_ = false;
  waypoints_.push_back(waypoint);
  anchors_.push_back(anchor);
}

void TaughtRoute::note_gate(const Anchor& anchor, const Rules& rules) {
  constexpr double kWellInside = 0.3;
  const bool is_in_one = !gateways_.empty() && std::isinf(gateways_.back().to);
  if (is_in_one && gateways_.back().name == rules.gate) return;
  if (is_in_one) gateways_.back().to = anchor.distance;
  if (rules.gate.empty()) return;
  const PoseGraph& graph = map_->graph();
  const Spot behind = graph.moved(anchor.spot, anchor.is_backwards ? kWellInside : -kWellInside);
  const Footprint& body = options_.robot.footprint;
  // A robot that sets off inside a gate had better leave it.
  gateways_.push_back({.name = rules.gate,
                       .from = anchor.distance,
                       .nose = anchor.is_reversing ? -body.low().x : body.high().x,
                       .is_entered = anchor.distance < kShortestDrive && behind != anchor.spot &&
                                     graph.rules().after(behind).gate == rules.gate});
}

/// A teach recorded the path of the frame that its stated mount gave, which is askew if that is.
Pose3 TaughtRoute::body_in_taught_frame(VertexId vertex) const {
  const PoseGraph& graph = map_->graph();
  const RunId run = graph.vertices()[vertex].run;
  const Pose3& mount = graph.runs()[run].T_robot_sensor;
  const auto taught = graph.calibrations().find(run);
  if (options_.T_taught_robot != Pose3{}) return options_.T_taught_robot * T_stated_body_;
  if (taught != graph.calibrations().end() && taught->second.mount_yaw.is_measured()) {
    return Pose3::from_planar(estimation::frame_correction(mount, taught->second.mount_yaw));
  }
  return mount == options_.robot.T_robot_sensor ? T_stated_body_ : Pose3{};
}

Waypoint TaughtRoute::as_driven(const Anchor& anchor, const Rules& rules, double z) const {
  Waypoint waypoint{.pose = anchor.T_route_taught,
                    .z = z,
                    .speed_limit = rules.speed_limit,
                    .was_driven = !anchor.cell.is_against_teach && !anchor.turned_about,
                    .drift = drift_in(*options_.ground, anchor.cell)};
  if (rules.no_leaving) {
    waypoint.corridor = Widths{};
  } else if (rules.left || rules.right) {
    waypoint.corridor = {
        .left = std::min(rules.left.value_or(options_.corridor), options_.widest_corridor),
        .right = std::min(rules.right.value_or(options_.corridor), options_.widest_corridor)};
    if (anchor.turned_about) std::swap(waypoint.corridor->left, waypoint.corridor->right);
  }
  if (anchor.turned_about) waypoint.pose.yaw = wrap_angle(waypoint.pose.yaw + kPi);
  // Heights drift as positions do, and a step at a junction would pass for a crest.
  waypoint.z += lift_;
  return waypoint;
}

void TaughtRoute::keep_to_lane(const Lane& lane, const Anchor& anchor, const Rules& rules,
                               Waypoint& waypoint) const {
  if (lane.speed_limit)
    waypoint.speed_limit = std::min(*lane.speed_limit, waypoint.speed_limit.value_or(INFINITY));
  if (!lane.sides || rules.no_leaving) return;
  const double widest = options_.widest_corridor;
  Widths painted{std::min(rules.left.value_or(widest), widest),
                 std::min(rules.right.value_or(widest), widest)};
  if (anchor.turned_about) std::swap(painted.left, painted.right);
  Widths asked{lane.sides->left, lane.sides->right};
  if (anchor.is_reversing) std::swap(asked.left, asked.right);
  waypoint.corridor = {std::min(asked.left, painted.left), std::min(asked.right, painted.right)};
}

void TaughtRoute::join(Waypoint& waypoint, double distance) {
  const Waypoint& last = waypoints_.back();
  lift_ += last.z - waypoint.z;
  waypoint.z = last.z;
  const double turn = wrap_angle(last.pose.yaw - waypoint.pose.yaw);
  const Robot& robot = options_.robot;
  const bool is_smooth = robot.is_car() || std::abs(turn) <= kSmoothJunctionAngle;
  bend_ = {.from = distance,
           .length = robot.is_car() ? std::max(kBendLength, kBendRadii * robot.least_turn_radius())
                                    : std::clamp(route_->length - distance, 1.0, kBendLength),
           .gap = last.pose.position - waypoint.pose.position,
           .slope = is_smooth ? last.pose.heading() - waypoint.pose.heading() : Vec2{}};
}

/// By a cubic Hermite offset, whose value and slope both fade to nothing.
void TaughtRoute::bend(Waypoint& waypoint, double distance, double direction) const {
  if (distance >= bend_.from + bend_.length) return;
  const double s = (distance - bend_.from) / bend_.length;
  const Vec2 slope = direction * bend_.slope;
  const Vec2 offset =
      (1 + 2 * s) * square(1 - s) * bend_.gap + s * square(1 - s) * bend_.length * slope;
  const Vec2 rate = 6 * s * (s - 1) / bend_.length * bend_.gap + (1 - s) * (1 - 3 * s) * slope;
  waypoint.pose = {waypoint.pose.position + offset,
                   angle_of(waypoint.pose.heading() + direction * rate)};
}

void TaughtRoute::turn_on_spot(double from_yaw, const Waypoint& to, const Anchor& anchor) {
  const double turn = wrap_angle(to.pose.yaw - from_yaw);
  const int steps = static_cast<int>(std::abs(turn) / kTurnStep) + 1;
  for (int step = 0; step < steps; ++step) {
    waypoints_.push_back(to);
    waypoints_.back().pose.yaw = wrap_angle(from_yaw + turn * step / steps);
    anchors_.push_back(anchor);
  }
}

}  // namespace retrace::navigation
