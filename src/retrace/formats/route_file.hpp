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
  std::optional<double> tolerance;   ///< How far a fitted route may leave the file's points, m
  std::optional<std::string> topic;  ///< The Odometry or Path to take from a bag
};

/// Reads a route of any supported kind: at least one pose, each with a true yaw. Poses whose yaw
/// can be trusted pass unchanged; other points are fitted with a curve for `robot`.
/// Throws InputError.
std::vector<Waypoint> read_route(const std::filesystem::path& path, const Robot& robot,
                                 const RouteFileOptions& options, const Notify& notify);

}  // namespace retrace
