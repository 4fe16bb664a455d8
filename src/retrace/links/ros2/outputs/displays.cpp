#include "retrace/links/ros2/outputs/displays.hpp"

namespace retrace::ros2 {
namespace {

constexpr const char* kOwnMapFrame = "retrace_map";

/// A square round the robot. Only obstacles are known; the rest is not claimed to be free.
OccupancyGrid grid_of(const Guidance& guidance, const Pose2& T_map_robot) {
  constexpr int kCells = 240;
  constexpr double kCell = 0.1;
  const auto corner = [](double centre) {
    return (std::round(centre / kCell) - kCells / 2.0) * kCell;
  };
  const Vec2 origin{corner(T_map_robot.position.x), corner(T_map_robot.position.y)};
  OccupancyGrid grid{
      .width = kCells, .height = kCells, .resolution = kCell, .T_world_grid = {origin}};
  grid.cells.assign(std::size_t{kCells} * kCells, Occupancy::unknown);
  const Pose2 T_map_route = T_map_robot * guidance.T_route_robot.inverse();
  for (const Vec2 obstacle : guidance.obstacles) {
    const auto [column, row] = (1 / kCell) * (T_map_route * obstacle - origin);
    if (!(column >= 0 && column < kCells && row >= 0 && row < kCells)) continue;
    grid.cells[static_cast<std::size_t>(row) * kCells + static_cast<std::size_t>(column)] =
        Occupancy::occupied;
  }
  return grid;
}

}  // namespace

Displays::Displays(Node& node, const Options& options)
    : node_(node),
      route_(node.advertise("retrace/route", ros::kPath, {Delivery::latched})),
      grid_(node.advertise("retrace/obstacle_grid", ros::kGrid, {})),
      publishes_tf_(options.publish_tf) {
  const Status anything{.estimate = {.T_map_robot = Pose3{}}, .guidance = Guidance{}};
  for (const auto& [topic, message] : ros::displays_of(anything, {}, "")) {
    publishers_[topic] = node.advertise(topic, message.type, {});
  }
  if (publishes_tf_) tf_on("/tf");
}

Publisher& Displays::tf_on(std::string_view topic) {
  std::unique_ptr<Publisher>& publisher = tf_[topic];
  if (!publisher) publisher = node_.advertise(topic, ros::kTransforms, {.depth = 10});
  return *publisher;
}

void Displays::show(const Observation& observation, const Status& status,
                    const MotionInputs& motion) {
  if (!first_t_) first_t_ = observation.t;
  if (!status.estimate.T_map_robot) return;
  const Pose3& T_map_robot = *status.estimate.T_map_robot;
  const ros::Header in_map{observation.t, publish_frame(observation, T_map_robot, motion)};
  for (const auto& [topic, message] : ros::displays_of(status, in_map, motion.robot_frame())) {
    publishers_.at(topic)->publish(message.bytes);
  }
  if (status.guidance) show_guidance(*status.guidance, T_map_robot, in_map);
}

// A frame can have only one parent. Where the map's frame is already somebody else's, Retrace's
// own hangs below the tree instead of standing above it.
std::string Displays::publish_frame(const Observation& observation, const Pose3& T_map_robot,
                                    const MotionInputs& motion) {
  constexpr double kListenFirst = 1;
  const ros::FrameTree& tree = motion.frames().tree();
  const std::string root = tree.lineage(motion.robot_frame()).back();
  const bool is_taken = root == motion.map_frame() || tree.has(motion.map_frame());
  if (is_taken && observation.pose && T_map_robot == Pose3::from_planar(*observation.pose)) {
    return motion.map_frame();
  }
  const std::string frame = is_taken ? kOwnMapFrame : motion.map_frame();
  const double t = observation.t;
  const auto found = motion.frames().lookup(root, motion.robot_frame(), t);
  if (publishes_tf_ && found && std::abs(t - first_t_.value_or(t)) >= kListenFirst) {
    const Pose3 T_map_root = T_map_robot * found->T_a_b.inverse();
    const ros::Transform transform = is_taken
                                         ? ros::Transform{{t, root}, frame, T_map_root.inverse()}
                                         : ros::Transform{{t, frame}, root, T_map_root};
    tf_on(motion.tf_topic()).publish(ros::encode_transforms({&transform, 1}).bytes);
  }
  return frame;
}

void Displays::show_guidance(const Guidance& guidance, const Pose3& T_map_robot,
                             const ros::Header& in_map) {
  // On slopes the route's frame slides against the map's, so the route is drawn anew at times.
  constexpr double kRouteLasts = 5;
  constexpr std::size_t kMostRoutePoints = 2000;
  if (grid_->has_listeners()) {
    grid_->publish(ros::encode_grid(in_map, grid_of(guidance, T_map_robot.planar())).bytes);
  }
  const bool is_fresh = std::abs(in_map.stamp - route_shown_at_) < kRouteLasts;
  if (!guidance.route || (guidance.route == shown_route_ && is_fresh)) return;
  shown_route_ = guidance.route;
  route_shown_at_ = in_map.stamp;
  const std::vector<Vec2>& route = *guidance.route;
  std::vector<Vec2> line;
  for (std::size_t i = 0; i + 1 < route.size(); i += 1 + route.size() / kMostRoutePoints) {
    line.push_back(route[i]);
  }
  line.push_back(route.back());
  const Pose3 T_map_route = T_map_robot * Pose3::from_planar(guidance.T_route_robot.inverse());
  route_->publish(ros::encode_line(in_map, T_map_route, line).bytes);
}

}  // namespace retrace::ros2
