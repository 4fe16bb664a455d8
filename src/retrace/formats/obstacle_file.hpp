#pragma once

#include <filesystem>
#include <variant>
#include <vector>

#include "retrace/formats/notify.hpp"
#include "retrace/obstacles/occupancy_grid.hpp"

// Each of these throws InputError.

namespace retrace::formats {

/// A CSV of `x,y,radius`, which may have no rows.
std::vector<Disc> read_discs(const std::filesystem::path& path);

/// Tells a table of discs from a route.
bool has_radius_column(const std::filesystem::path& path);

/// A ROS map_server YAML file with its PGM or PNG image.
OccupancyGrid read_grid(const std::filesystem::path& path, const Notify& notify);

/// Whichever of the two the file is.
std::variant<std::vector<Disc>, OccupancyGrid> read_obstacles(const std::filesystem::path& path,
                                                              const Notify& notify);

}  // namespace retrace::formats
