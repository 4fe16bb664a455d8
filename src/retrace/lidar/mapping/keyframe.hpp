#pragma once

#include <span>
#include <vector>

#include "retrace/lidar/scans/range_image.hpp"
#include "retrace/lidar/scans/scan.hpp"

namespace retrace::lidar {

/// A scan that a teach keeps for a while to build submaps from. Points are in the robot's frame.
struct Keyframe {
  /// `near` takes the returns of a cloud within `near_range` of the robot.
  Keyframe(const Scan& scan, const Pose3& pose, double distance, double near_range);

  Pose3 T_map_robot;
  double travelled = 0;
  bool planar = false;
  double cell = 0;
  float sensor_height = 0;
  std::vector<ScanSample> samples;  ///< Of a cloud
  std::vector<Point3f> means;       ///< Of the voxels, for localization
  std::vector<Point3f> near;        ///< At full density, for the terrain
  std::vector<Point3f> probes;      ///< The points at which other keyframes are asked what they saw
  std::vector<std::vector<Point3f>> wide;  ///< Of a laser: surfaces that may be slopes
  RangeImage image;
  bool cleaned = false;
};

/// Removes whatever more of the witnesses saw through than saw, such as people walking by.
void remove_passers_by(Keyframe& frame, std::span<const Keyframe* const> witnesses);

/// Removes what stood on the robot's way and was out of it for a while, such as a door that opened
/// or someone who stepped aside. Left in, it would count as something that can be driven through.
/// `frames` are in the order taken.
void remove_what_gave_way(std::span<Keyframe* const> frames);

}  // namespace retrace::lidar
