#pragma once

#include "retrace/formats/log.hpp"

namespace retrace::formats {

/// One observation for each scan of a bag's lidar, with the odometry and the gyro at its time.
/// Tells `notify` which topics and mount it chose.
std::unique_ptr<Log> open_bag_log(const std::filesystem::path& path, const LogOptions& options,
                                  const Notify& notify);

}  // namespace retrace::formats
