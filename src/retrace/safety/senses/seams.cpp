#include "retrace/safety/senses/seams.hpp"

#include <cmath>

namespace retrace::safety {
namespace {

/// A seam shows only before some backgrounds, so it is remembered for this many scans.
constexpr int kSeamOutlasts = 100;

}  // namespace

void Seams::remove(LaserScan& scan, std::vector<ThinEcho>& thin, const Pose2& moved) {
  constexpr int kWidestSeam = 3;
  for (auto& [beam, stay] : stays_) ++stay.misses;
  std::erase_if(thin, [&](const ThinEcho& echo) {
    // A straight wall at a grazing angle keeps its beams and ranges too.
    if (echo.run > kWidestSeam || !echo.stands_out) return false;
    Stay& stay = stays_[echo.beam];
    // In grass every beam has a thin echo, but each time of another blade.
    const float range = scan.ranges[echo.beam];
    if (!stay.is_seam() && std::abs(range - stay.range) > 0.05F + 0.05F * range) stay = {};
    stay.range = range;
    if (!stay.is_seam() && stay.echoes++ > 0) {
      const double bearing = mount_.bearing_of(scan, echo.beam);
      const Vec2 before = moved * mount_.point_at(bearing, range);
      stay.parallax += wrap_angle(bearing - angle_of(before - mount_.pose.position));
    }
    stay.misses = 0;
    if (stay.is_seam()) scan.ranges[echo.beam] = NAN;
    return stay.is_seam();
  });
  std::erase_if(stays_, [](const auto& entry) {
    return entry.second.misses > (entry.second.is_seam() ? kSeamOutlasts : 0);
  });
}

}  // namespace retrace::safety
