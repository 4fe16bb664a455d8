#include "retrace/sim/stereo_rig.hpp"

#include <algorithm>

#include "retrace/sim/world/texture.hpp"

namespace retrace::sim {
namespace {

constexpr float kSightRange = 60;
constexpr float kShadowRange = 25;
constexpr double kTextureSpan = 10000;
constexpr int kGusts = 4;
constexpr std::size_t kNoiseSamples = 8192;
/// Exposure aims the mean here. Once the shutter is at its longest, only gain, and noise, are left.
constexpr float kMeanBrightness = 0.2F;
constexpr float kLongestShutter = 150;
constexpr float kGreatestGain = 1500;
constexpr float kHeadlight = 0.03F;
constexpr double kHeadlightDrop = 0.35;
/// The share of a low sun that the lens spreads over the picture, and within what angle, rad.
constexpr float kVeil = 12;
constexpr float kVeilAngle = 0.2F;

Point3f times(Point3f a, Point3f b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }

Point3f unit(Point3f a) { return (1 / (norm(a) + 1e-20F)) * a; }

Point3f colour_of(Material material) {
  constexpr std::array<Point3f, 3> kColours{
      {{0.32F, 0.27F, 0.2F}, {0.34F, 0.31F, 0.28F}, {0.12F, 0.22F, 0.07F}}};
  return kColours.at(static_cast<std::size_t>(material));
}

/// What a point is made of, and the pattern on it.
struct Surface {
  Point3f colour;
  Texel texel;
};

/// Plants turn brown, fallen leaves cover half the ground, and then snow most of what is level.
/// Each lies in patches that grow, so that one week is much like the next.
Surface in_season(Surface summer, float winter, bool is_plant, bool is_level, const auto& pattern) {
  constexpr Point3f kBrown{0.25F, 0.14F, 0.06F};
  constexpr Point3f kSnow{0.8F, 0.82F, 0.86F};
  const float autumn = std::min(2 * winter, 1.0F);
  if (is_plant) summer.colour = summer.colour + autumn * (kBrown - summer.colour);
  if (!is_level) return summer;
  if (winter > 0.5F && pattern(37, 0.3F).shade < 8 * winter - 6.5F) {
    const Texel crust = pattern(71, 1);
    return {kSnow, {0.3F * crust.shade, 0, 0.6F * crust.slope_u, 0.6F * crust.slope_v}};
  }
  return pattern(13, 0.7F).shade < 2.5F * (autumn - 1) ? Surface{kBrown, pattern(53, 1)} : summer;
}

/// Gamma as a camera applies it, for linear values from 0 to 1.
std::uint8_t encoded(float linear) {
  constexpr int kSteps = 4096;
  static const std::array<std::uint8_t, kSteps> table = [] {
    std::array<std::uint8_t, kSteps> levels{};
    for (int i = 0; i < kSteps; ++i)
      levels.at(i) =
          static_cast<std::uint8_t>(std::lround(255 * std::pow(i / (kSteps - 1.0), 1 / 2.2)));
    return levels;
  }();
  return table[static_cast<std::size_t>(std::clamp(linear, 0.0F, 1.0F) * (kSteps - 1))];
}

}  // namespace

StereoRig::StereoRig(const CameraModel& model, double hour, double wind, Terrain terrain,
                     const std::vector<Body>& bodies, const std::vector<Pose2>& places,
                     Random& random)
    : model_(model),
      daylight_(hour),
      terrain_(std::move(terrain)),
      origin_(places.front().position),
      pattern_origin_(to_point(
          {std::remainder(origin_.x, kTextureSpan), std::remainder(origin_.y, kTextureSpan), 0})) {
  const double focal = model.width / 2.0 / std::tan(model.field_of_view / 2);
  camera_ = {.fx = focal,
             .fy = focal,
             .cx = (model.width - 1) / 2.0,
             .cy = (model.height - 1) / 2.0,
             .baseline = model.baseline};
  for (int gust = 0; gust < (wind > 0 ? kGusts : 1); ++gust) {
    fixed_.emplace_back(fixed_mesh(terrain_, bodies, places, kSightRange, {random, wind}));
  }
  std::copy_if(bodies.begin(), bodies.end(), std::back_inserter(passing_),
               [](const Body& body) { return !body.is_fixed(); });
  for (int row = 0; row < model.height; ++row) {
    for (int column = 0; column < model.width; ++column) {
      directions_.push_back(unit(to_point({focal, camera_.cx - column, camera_.cy - row})));
    }
  }
  while (noise_.size() < kNoiseSamples)
    noise_.push_back(static_cast<float>(random.normal(model.noise)));
}

void StereoRig::age(double winter) {
  winter_ = static_cast<float>(winter);
  knock_ = {model_.knock_roll, model_.knock_pitch, model_.knock_yaw};
}

std::shared_ptr<const StereoPair> StereoRig::look(const Pose3& T_world_camera, double t,
                                                  Random& random, const Twist& velocity) const {
  std::vector<RayCaster> scenes{fixed_[random.bits() % fixed_.size()]};
  Mesh passing{.origin = origin_};
  for (const Body& body : passing_) {
    if (body.is_present(t)) add_body(passing, terrain_, body, t, {random});
  }
  if (!passing.triangles.empty()) scenes.emplace_back(passing);

  const Pose3 pose = Pose3{{-origin_.x, -origin_.y, 0}} * T_world_camera;
  const auto view_from = [&](const Pose3& T_camera_eye) {
    View view = render(pose, T_camera_eye, scenes);
    if (model_.shutter > 0) blur(view, velocity);
    add_glare(pose, scenes, view.light);
    return view;
  };
  const View view = view_from({});
  const std::vector<Point3f>& left = view.light;
  // Metering is by the lower two thirds, as on a robot that must see the ground.
  double total = 0;
  for (std::size_t i = left.size() / 3; i < left.size(); ++i) total += left[i].y;
  const float gain = std::min(
      kMeanBrightness / static_cast<float>(1.5 * total / static_cast<double>(left.size()) + 1e-12),
      kGreatestGain);
  const auto exposed = [&](const std::vector<Point3f>& light) {
    const bool jumps = model_.exposure_jump > 0 && random.uniform() < 0.25;
    const double stops = jumps ? model_.exposure_jump * random.uniform(-1, 1) : 0;
    return develop(light, gain * static_cast<float>(std::exp2(stops)), random);
  };
  auto pair = std::make_shared<StereoPair>(StereoPair{camera_, exposed(left)});
  if (model_.depth) {
    pair->depth = measure_depths(view, random);
    return pair;
  }
  pair->right_delay = model_.right_delay;
  pair->right = exposed(view_from(exp_se3(model_.right_delay * velocity) *
                                  Pose3::from_euler({.y = -model_.baseline}, knock_))
                            .light);
  return pair;
}

void StereoRig::blur(View& view, const Twist& velocity) const {
  constexpr int kMoments = 7;
  std::vector<Point3f> mean(view.light.size());
  for (int moment = 0; moment < kMoments; ++moment) {
    const PointTransform moved(
        exp_se3(model_.shutter * ((moment + 0.5) / kMoments - 0.5) * velocity));
    for (std::size_t i = 0; i < mean.size(); ++i) {
      const Point3f at = moved(view.ranges[i] * directions_[i]);
      const auto pixel = [&](double centre, float offset, int size) {
        return std::clamp(std::lround(centre - camera_.fx * offset / std::max(at.x, 0.01F)), 0L,
                          size - 1L);
      };
      const long from = pixel(camera_.cy, at.z, model_.height) * model_.width +
                        pixel(camera_.cx, at.y, model_.width);
      mean[i] = mean[i] + (1.0F / kMoments) * view.light[from];
    }
  }
  view.light = std::move(mean);
}

/// Such a camera measures a disparity too, so its error grows with the square of the range.
std::vector<std::uint16_t> StereoRig::measure_depths(const View& view, Random& random) const {
  constexpr double kNearest = 0.3;
  constexpr double kFurthest = 10;
  constexpr double kDisparityNoise = 0.1;
  const double focal_baseline = camera_.fx * camera_.baseline;
  std::vector<std::uint16_t> depths(view.ranges.size());
  for (std::size_t i = 0; i < depths.size(); ++i) {
    const double disparity = focal_baseline / (view.ranges[i] * directions_[i].x);
    const double depth = focal_baseline / (disparity + random.normal(kDisparityNoise));
    if (depth > kNearest && depth < kFurthest)
      depths[i] = static_cast<std::uint16_t>(std::lround(1000 * depth));
  }
  return depths;
}

StereoRig::View StereoRig::render(const Pose3& T_world_camera, const Pose3& T_camera_eye,
                                  std::span<const RayCaster> scenes) const {
  const Pose3 T_world_eye = T_world_camera * T_camera_eye;
  const Point3f eye = to_point(T_world_eye.position);
  const PointTransform turn({.rotation = T_world_eye.rotation});
  View view;
  std::vector<Point3f>& light = view.light;
  light.reserve(directions_.size());
  std::vector<Ray> rays(model_.width);
  std::vector<Ray> shadows(model_.width);
  while (light.size() < directions_.size()) {
    for (std::size_t i = 0; i < rays.size(); ++i)
      rays[i] = {eye, turn(directions_[light.size() + i]), kSightRange};
    for (const RayCaster& scene : scenes) scene.cast(rays);
    const bool has_sun = daylight_.sun.y > 0;
    for (std::size_t i = 0; has_sun && i < rays.size(); ++i) {
      shadows[i] = {eye + (0.998F * rays[i].range) * rays[i].direction + 0.01F * daylight_.to_sun,
                    daylight_.to_sun, kShadowRange};
    }
    for (const RayCaster& scene : scenes.first(has_sun ? scenes.size() : 0)) scene.cast(shadows);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      light.push_back(shade(rays[i], T_world_camera, shadows[i].range == kShadowRange));
      view.ranges.push_back(rays[i].range);
    }
  }
  return view;
}

Point3f StereoRig::shade(const Ray& ray, const Pose3& T_world_camera, bool is_sunlit) const {
  constexpr float kRelief = 0.9F;
  constexpr float kContrast = 0.12F;
  constexpr float kColourfulness = 0.03F;
  static const Texture texture;
  if (ray.range >= kSightRange) return (1.6F - ray.direction.z) * daylight_.sky;

  const Point3f at = ray.origin + ray.range * ray.direction;
  const Point3f face = unit(dot(ray.normal, ray.direction) < 0 ? ray.normal : -1 * ray.normal);
  const bool is_level = std::abs(face.z) > 0.7F;
  const Point3f u =
      is_level || std::abs(face.y) > std::abs(face.x) ? Point3f{.x = 1} : Point3f{.y = 1};
  const Point3f v = is_level ? Point3f{.y = 1} : Point3f{.z = 1};
  const float blur = ray.range / static_cast<float>(camera_.fx) /
                     std::sqrt(std::max(-dot(face, ray.direction), 0.05F));
  // The pattern must not move with the mesh's origin, which differs from one teach to the next.
  const Point3f place = at + pattern_origin_;
  const auto pattern = [&](float shift, float fineness) {
    return texture.at(fineness * dot(place, u) + shift, fineness * dot(place, v) - shift,
                      fineness * blur);
  };
  const Surface summer{colour_of(ray.material), pattern(0, 1)};
  const auto [colour, texel] =
      winter_ > 0 ? in_season(summer, winter_, ray.material == Material::plant, is_level, pattern)
                  : summer;
  const Point3f normal = unit(face + kRelief * (texel.slope_u * u + texel.slope_v * v));

  Point3f light = (0.6F + 0.4F * normal.z) * daylight_.sky;
  if (is_sunlit) light = light + std::max(dot(normal, daylight_.to_sun), 0.0F) * daylight_.sun;
  if (model_.headlights && daylight_.is_dusk) {
    const Point3f to_lamp =
        to_point(T_world_camera.position) - at - to_point({.z = kHeadlightDrop});
    const float gap = norm(to_lamp);
    light = light + (kHeadlight * std::max(dot(normal, to_lamp), 0.0F) / (gap * (gap * gap + 4))) *
                        Point3f{0.95F, 1, 1.1F};
  }
  const float shade = std::max(1 + kContrast * texel.shade, 0.2F);
  return times(times(light, colour), {shade, shade * (1 + kColourfulness * texel.hue), shade});
}

void StereoRig::add_glare(const Pose3& T_world_camera, std::span<const RayCaster> scenes,
                          std::vector<Point3f>& light) const {
  const Point3f sun =
      PointTransform(Pose3{.rotation = T_world_camera.rotation}.inverse())(daylight_.to_sun);
  // A hood keeps the sun off the lens until it is nearly in the picture.
  const float exposed = std::clamp(
      (sun.x - static_cast<float>(std::cos(0.7 * model_.field_of_view))) * 8, 0.0F, 1.0F);
  Ray ray{to_point(T_world_camera.position), daylight_.to_sun, kSightRange};
  for (const RayCaster& scene : scenes) scene.cast({&ray, 1});
  if (exposed == 0 || ray.range < kSightRange) return;
  for (std::size_t i = 0; i < light.size(); ++i) {
    const float squared_angle = 2 * (1 - dot(directions_[i], sun));
    light[i] = light[i] +
               (exposed * kVeil / (1 + squared_angle / (kVeilAngle * kVeilAngle))) * daylight_.sun;
  }
}

Image StereoRig::develop(const std::vector<Point3f>& light, float gain, Random& random) const {
  Image image{.width = model_.width, .height = model_.height, .channels = model_.colour ? 3 : 1};
  image.pixels.resize(light.size() * image.channels);
  const float amplified = std::max(gain / kLongestShutter, 1.0F);
  const auto width = static_cast<std::size_t>(model_.width);
  std::uint8_t* pixel = image.pixels.data();
  for (std::size_t i = 0; i < light.size(); ++i) {
    // No lens is sharper than a pixel, and a single ray for each would make edges crawl.
    const auto beside = [&](std::size_t step) {
      return light[i >= step ? i - step : i] + light[i + step < light.size() ? i + step : i];
    };
    const Point3f seen = (gain / 8) * (4 * light[i] + beside(1) + beside(width));
    std::uint64_t bits = random.bits();
    const auto expose = [&](float value) {
      *pixel++ = encoded(value + noise_[bits % kNoiseSamples] *
                                     std::sqrt(amplified * (value + 0.01F * amplified)));
      bits /= kNoiseSamples;
    };
    if (!model_.colour) expose((seen.x + 2 * seen.y + seen.z) / 4);
    for (const float value : {seen.x, seen.y, seen.z}) {
      if (model_.colour) expose(value);
    }
  }
  return image;
}

}  // namespace retrace::sim
