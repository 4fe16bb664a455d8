#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "retrace/core/robot.hpp"
#include "retrace/formats/notify.hpp"
#include "retrace/route/waypoint.hpp"

namespace retrace {

struct RouteFileOptions {
  /// How far a fitted route may leave the file's points, m. Giving it asks for a fit.
  std::optional<double> tolerance;
  std::optional<std::string> topic;   ///< The Odometry or Path to take from a bag
  std::optional<int> track;           ///< Of a GPX or GeoJSON file, from 1
  std::optional<std::string> origin;  ///< "latitude,longitude" of a geographic route's frame
};

struct RouteFile {
  std::string format;
  std::size_t poses = 0;            ///< In the file
  double length = 0;                ///< Of the straight lines between them, from above
  std::optional<double> deviation;  ///< Of the fitted curve from them, where one was fitted
  std::vector<Waypoint> waypoints;  ///< At least one, each with a true yaw
};

/// Reads a route of any supported kind. Poses whose yaw can be trusted pass unchanged; other
/// points are fitted with a curve for `robot`. Throws InputError.
RouteFile read_route_file(const std::filesystem::path& path, const Robot& robot,
                          const RouteFileOptions& options, const Notify& notify);

/// The same for poses that come from no file.
std::vector<Waypoint> route_from_poses(const std::vector<Pose3>& poses, const Robot& robot);

inline std::vector<Waypoint> read_route(const std::filesystem::path& path, const Robot& robot,
                                        const RouteFileOptions& options, const Notify& notify) {
  return read_route_file(path, robot, options, notify).waypoints;
}

}  // namespace retrace
