#pragma once

#include "retrace/formats/route_file.hpp"
#include "retrace/formats/routes/raw_route.hpp"

// Both throw InputError, naming the file.

namespace retrace::formats {

/// CSV in its many dialects, and TUM and KITTI poses.
RawRoute read_route_table(const std::filesystem::path& path, const RouteFileOptions& options);

/// A bag's odometry, or the longest of the messages on a Path topic.
RawRoute read_bag_route(const std::filesystem::path& path, const RouteFileOptions& options,
                        const Notify& notify);

}  // namespace retrace::formats
