#include "retrace/vision/tracks.hpp"

namespace retrace::vision {
namespace {

constexpr std::size_t kMostTracks = 300;
/// No track begins this near to another, pixels.
constexpr float kTrackSpacing = 6;

struct Expectation {
  Warp warp;
  Disparity disparity;
};

/// How the piece of plane about a pixel looks after a motion; nothing once it is too near.
std::optional<Expectation> expect_after(const PointTransform& motion, const StereoCamera& camera,
                                        float u, float v, Disparity disparity) {
  constexpr float kNearest = 0.2F;
  constexpr float kStep = 0.25F;
  std::array<Point3f, 3> pixels{{{u, v, disparity.value},
                                 {u + kStep, v, disparity.value + kStep * disparity.per_column},
                                 {u, v + kStep, disparity.value + kStep * disparity.per_row}}};
  for (Point3f& pixel : pixels) {
    const Point3f moved = motion(point_of(camera, pixel));
    if (!(moved.x > kNearest)) return std::nullopt;
    pixel = pixel_of(camera, moved);
  }
  const Point3f across = (1 / kStep) * (pixels[1] - pixels[0]);
  const Point3f down = (1 / kStep) * (pixels[2] - pixels[0]);
  const Point3f normal = cross(across, down);
  if (!(normal.z > 0.2F && normal.z < 5)) return std::nullopt;
  return Expectation{{pixels[0].x, pixels[0].y, across.x, down.x, across.y, down.y},
                     {pixels[0].z, -normal.x / normal.z, -normal.y / normal.z}};
}

/// Zero where the right image does not show the patch on its row.
Disparity disparity_of(const Patch& patch, const Image& right, float u, float v, Disparity guess) {
  const std::optional<Warp> found =
      patch.find_across(right, {u - guess.value, v, 1 - guess.per_column, -guess.per_row});
  if (!found || std::abs(found->v - v) > 1) return {};
  return {u - found->u, 1 - found->u_per_column, -found->u_per_row};
}

}  // namespace

std::vector<TrackPoint> Tracks::follow(const TruedPair& trued, const StereoFrame& frame,
                                       const Pose3& T_before_now) {
  const StereoPair& pair = trued.images;
  const Image left = grey_image(pair.left);
  const Image right = pair.has_depth() ? Image{} : grey_image(pair.right);
  std::vector<Track> kept;
  kept.reserve(kMostTracks);
  std::vector<TrackPoint> points;
  std::vector<bool> is_covered(frame.features().size());
  const auto keep = [&](std::size_t number, float u, float v, Disparity guess) {
    const std::optional<Patch> patch = Patch::cut(left, u, v);
    if (!patch) return;
    const Disparity disparity = pair.has_depth() ? measured_disparity(pair, u, v)
                                                 : disparity_of(*patch, right, u, v, guess);
    if (disparity.value < kLeastDisparity) return;
    kept.push_back({number, u, v, disparity, *patch});
    points.push_back({number, {u, v, trued.true_disparity(u, disparity.value)}});
    frame.for_each_near(u, v, kTrackSpacing, [&](int i) { is_covered[i] = true; });
  };

  const PointTransform motion(T_before_now.inverse());
  for (const Track& track : tracks_) {
    const auto expected = expect_after(motion, pair.camera, track.u, track.v, track.disparity);
    if (!expected) continue;
    if (const std::optional<Warp> found = track.patch.find_in(left, expected->warp))
      keep(track.number, found->u, found->v, expected->disparity);
  }
  for (std::size_t i = 0; i < is_covered.size() && kept.size() < kMostTracks; ++i) {
    const Feature& corner = frame.features()[i];
    if (!is_covered[i]) keep(begun_++, corner.u, corner.v, {corner.disparity});
  }
  tracks_ = std::move(kept);
  return points;
}

}  // namespace retrace::vision
