#include "retrace/links/ros2/inputs/directions.hpp"

#include <utility>

#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/ros/decode.hpp"
#include "retrace/formats/route_file.hpp"

namespace retrace::ros2 {
namespace {

Pose3 place_in_map(const MotionInputs& motion, const std::string& frame, double t,
                   std::string_view what) {
  if (frame.empty()) return {};
  if (const auto found = motion.frames().lookup(motion.map_frame(), frame, t)) return found->T_a_b;
  formats::refuse("the {} is in the frame {}, which tf does not connect with {}", what, frame,
                  motion.map_frame());
}

/// The centres of the occupied cells that border on others, in the frame of the robot.
std::vector<Vec2> outlines_near(const OccupancyGrid& grid, const Pose2& T_world_robot) {
  constexpr double kReach = 12;
  const Vec2 at = grid.T_world_grid.inverse() * T_world_robot.position;
  const auto cell_at = [&grid](double metres, int cells) {
    return static_cast<int>(std::clamp<double>(metres / grid.resolution, 0, cells));
  };
  const auto is_solid = [&grid](int column, int row) {
    return grid.at(column, row) == Occupancy::occupied;
  };
  const Pose2 T_robot_world = T_world_robot.inverse();
  const int first_column = cell_at(at.x - kReach, grid.width);
  const int end_column = cell_at(at.x + kReach, grid.width);
  const int end_row = cell_at(at.y + kReach, grid.height);
  std::vector<Vec2> points;
  for (int row = cell_at(at.y - kReach, grid.height); row < end_row; ++row) {
    for (int column = first_column; column < end_column; ++column) {
      if (!is_solid(column, row)) continue;
      const bool is_buried = is_solid(column - 1, row) && is_solid(column + 1, row) &&
                             is_solid(column, row - 1) && is_solid(column, row + 1);
      if (!is_buried) points.push_back(T_robot_world * grid.centre_of(column, row));
    }
  }
  return points;
}

}  // namespace

// Goals are never latched: a robot must not set off for one that was meant for an earlier run.
Directions::Directions(Node& node, const Options& options, Robot robot, Extras wanted,
                       Notify notify)
    : robot_(std::move(robot)),
      occupied_(options.occupied),
      goal_messages_(node.subscribe(options.topics.goal, ros::kText, {Delivery::reliable, 100})),
      path_messages_(node.subscribe(wanted.paths ? options.topics.path : kNoTopic, ros::kPath,
                                    {Delivery::any})),
      grid_messages_(node, options, wanted.grid ? options.topics.grid : kNoTopic, ros::kGrid,
                     {Delivery::any}, std::move(notify)) {}

void Directions::complete(links::LinkInput& input, const MotionInputs& motion) {
  Observation& observation = input.observation;
  try {
    read_goals();
    read_path(motion, observation.t);
    grid_messages_.read(
        [this](const Message& message) { grid_ = ros::decode_grid(message.wire(), occupied_); });
    observation.known_obstacles = obstacles_near(observation, motion);
  } catch (const InputError& error) {
    input.fault = error.what();
    return;
  }
  observation.goals = std::exchange(goals_, {});
  observation.path = std::exchange(new_path_, std::nullopt);
}

void Directions::read_goals() {
  std::string fault;
  for (const Message& message : goal_messages_->take()) {
    try {
      for (Goal& goal : formats::parse_goals(ros::decode_text(message.wire()))) {
        goals_.push_back(std::move(goal));
      }
    } catch (const InputError& error) {
      fault = error.what();
    }
  }
  if (!fault.empty()) formats::refuse("unusable goal: {}", fault);
}

void Directions::read_path(const MotionInputs& motion, double t) {
  const std::vector<Message> messages = path_messages_->take();
  if (!messages.empty()) {
    // Whatever is wrong with the new path, the old one is no longer wanted.
    std::optional<ros::Path> earlier = std::exchange(heard_path_, std::nullopt);
    const auto undelivered = std::exchange(new_path_, std::vector<Pose2>{});
    heard_path_ = formats::at_place("unusable path",
                                    [&] { return ros::decode_path(messages.back().wire()); });
    // Many nodes repeat one path over and over, which must not start it afresh.
    if (earlier && earlier->poses == heard_path_->poses &&
        earlier->header.frame == heard_path_->header.frame) {
      new_path_ = undelivered;
    } else {
      is_path_placed_ = heard_path_->poses.empty();
    }
  }
  if (is_path_placed_ || !heard_path_) return;

  const Pose3 T_map_path = place_in_map(motion, heard_path_->header.frame, t, "path");
  is_path_placed_ = true;
  const std::vector<Waypoint> route = formats::at_place(
      "unusable path", [&] { return route_from_poses(heard_path_->poses, robot_); });
  new_path_.emplace();
  for (const Waypoint& waypoint : route) new_path_->push_back(T_map_path.planar() * waypoint.pose);
}

std::vector<Vec2> Directions::obstacles_near(const Observation& observation,
                                             const MotionInputs& motion) const {
  if (grid_messages_.topic() == kNoTopic || !observation.pose) return {};
  if (!grid_) formats::refuse("no OccupancyGrid has been heard on {}", grid_messages_.topic());
  const Pose3 T_map_world = place_in_map(motion, grid_->header.frame, observation.t, "grid");
  return outlines_near(grid_->grid, between(T_map_world.planar(), *observation.pose));
}

}  // namespace retrace::ros2
