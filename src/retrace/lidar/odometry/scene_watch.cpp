#include "retrace/lidar/odometry/scene_watch.hpp"

namespace retrace::lidar {
namespace {

/// What one scan makes of another's samples.
struct Hearing {
  int kept = 0;
  std::vector<Point3f> gone;
};

Hearing hear(const std::vector<ScanSample>& samples, const RangeImage& image,
             const Pose3& T_image_samples, double cell) {
  const PointTransform to_image(T_image_samples);
  Hearing heard;
  for (const ScanSample& sample : samples) {
    if (!sample.upright) continue;
    const Testimony said =
        image.testimony(to_image(sample.position), static_cast<float>(0.2 + cell));
    heard.kept += static_cast<int>(said == Testimony::present);
    if (said == Testimony::absent) heard.gone.push_back(sample.position);
  }
  return heard;
}

/// Groups of at least a few points, with gaps between them.
int count_things(std::vector<Point3f> points) {
  constexpr float kGap = 0.8F;
  constexpr std::ptrdiff_t kFewestPoints = 3;
  int things = 0;
  for (auto first = points.begin(); first != points.end();) {
    auto end = first + 1;
    for (auto member = first; member != end; ++member)
      end = std::partition(end, points.end(),
                           [&](Point3f other) { return norm(other - *member) < kGap; });
    things += static_cast<int>(end - first >= kFewestPoints);
    first = end;
  }
  return things;
}

}  // namespace

bool SceneWatch::has_changed(const Scan& scan, bool were_steady) const {
  constexpr int kFewestGone = 10;
  const Hearing old = hear(samples_, RangeImage(scan.returns), since_.inverse(), scan.cell);
  if (std::ssize(old.gone) >= kFewestGone && 2 * std::ssize(old.gone) > old.kept) return true;
  if (!image_ || !were_steady) return false;
  // A metre of anything does not leave between two scans.
  if (std::ssize(old.gone) >= kFewestGone && count_things(old.gone) > 0) return true;
  // The next aisle has the same walls, but several things in it come or go at once.
  const Hearing fresh = hear(scan.samples, *image_, since_, scan.cell);
  return 8 * (std::ssize(old.gone) + std::ssize(fresh.gone)) > old.kept &&
         count_things(old.gone) + count_things(fresh.gone) >= 2;
}

void SceneWatch::keep(const Scan& scan) {
  samples_ = scan.samples;
  if (scan.returns.planar) image_.emplace(scan.returns, 0.0F);
  since_ = {};
}

}  // namespace retrace::lidar
