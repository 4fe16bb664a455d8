#include "retrace/formats/ros/display.hpp"

#include <algorithm>

namespace retrace::ros {

Encoded encode_line(const Header& header, const Pose3& T_frame_line, std::span<const Vec2> line) {
  Path path{.header = header};
  for (std::size_t i = 0; i < line.size(); ++i) {
    const Vec2 tangent = line[std::min(i + 1, line.size() - 1)] - line[i > 0 ? i - 1 : 0];
    path.poses.push_back(T_frame_line * Pose3::from_planar({line[i], angle_of(tangent)}));
  }
  return encode_path(path);
}

std::vector<Display> displays_of(const Status& status, const Header& in_map,
                                 const std::string& robot_frame) {
  if (!status.estimate.T_map_robot) return {};
  const Pose3& T_map_robot = *status.estimate.T_map_robot;
  const Display pose{"retrace/pose",
                     encode_odometry({.transform = {in_map, robot_frame, T_map_robot}})};
  if (!status.guidance) return {pose};

  const Guidance& guidance = *status.guidance;
  const Pose2 T_robot_route = guidance.T_route_robot.inverse();
  const Pose3 T_map_route = T_map_robot * Pose3::from_planar(T_robot_route);
  Path prediction{.header = in_map};
  for (const Pose2& predicted : guidance.prediction) {
    prediction.poses.push_back(T_map_route * Pose3::from_planar(predicted));
  }
  // In the robot's frame, since floats would lose the centimetres of large coordinates.
  PointCloud obstacles;
  for (const Vec2 point : guidance.obstacles) {
    const Vec2 seen = T_robot_route * point;
    obstacles.points.push_back({.x = static_cast<float>(seen.x), .y = static_cast<float>(seen.y)});
  }
  return {pose,
          {"retrace/plan", encode_line(in_map, T_map_route, guidance.plan)},
          {"retrace/corridor_left", encode_line(in_map, T_map_route, guidance.corridor_left)},
          {"retrace/corridor_right", encode_line(in_map, T_map_route, guidance.corridor_right)},
          {"retrace/prediction", encode_path(prediction)},
          {"retrace/obstacles", encode_cloud({in_map.stamp, robot_frame}, obstacles)}};
}

}  // namespace retrace::ros
