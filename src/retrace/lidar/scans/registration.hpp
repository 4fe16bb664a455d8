#pragma once

#include <span>

#include "retrace/core/lie.hpp"
#include "retrace/lidar/scans/scan.hpp"
#include "retrace/lidar/scans/surface_map.hpp"

namespace retrace::lidar {

/// What is known before a scan is matched.
struct RegistrationPrior {
  UncertainPose T_map_robot;
  /// During the sweep. Where the samples have times, its angular part is refined with the pose.
  Twist velocity;
  double angular_velocity_sigma = 0;  ///< rad/s; zero leaves the velocity as it is
  /// How many times less the scan is worth against the prior, as one that is bent may be.
  double distrust = 1;
};

struct Registration {
  UncertainPose T_map_robot;  ///< With the prior fused in
  Twist velocity;
  double fit = 0;  ///< As `fit_of` gives it
  /// How many directions the scene does not fix. The prior alone decides those.
  int weak_directions = 0;
  double blur = 0;  ///< RMS distance of the matched samples from the map, m
  /// What the scatter of the matches says that the error is. The pose's own covariance is a bound
  /// to search and to stop by, and several times as wide.
  Covariance likely_error{};
  /// How far the scan has decided the turn rate, from 0 where the prior alone did to 1.
  double spin_gain = 0;
};

/// Whether a point is within about a voxel of the map's surfaces, and `slack` metres more.
bool lies_on(SurfaceMap& map, Point3f point, double slack = 0);
/// The share of the upright samples that lie on the map, or of all where few are upright.
double fit_of(std::span<const ScanSample> samples, SurfaceMap& map, const Pose3& T_map_robot);

/// A place that fits worse has changed. It is well above what localization needs, so that a new
/// view is tied to the old ones while they still fit. Foliage and sparse beams never fit fully.
inline double fit_of_known_place(bool planar) { return planar ? 0.82 : 0.65; }

/// Point-to-plane ICP with a Geman-McClure kernel that narrows from the prior's uncertainty down
/// to the map's resolution. A planar map gives a planar pose.
Registration register_scan(std::span<const ScanSample> samples, SurfaceMap& map,
                           const RegistrationPrior& prior);

}  // namespace retrace::lidar
