#include "retrace/sim/laser.hpp"

#include <algorithm>

#include "retrace/core/error.hpp"

// Each nearby shape shortens just the beams that it subtends, which is far cheaper than walking
// every beam through the index.

namespace retrace::sim {
namespace {

constexpr float kNoReturn = std::numeric_limits<float>::infinity();

double upward_share(const Pose3& mount) { return (Pose3{{}, mount.rotation} * Vec3{0, 0, 1}).z; }

double beam_increment(const LaserModel& model) {
  // A full circle has no second beam where the first one is.
  return std::min(model.field_of_view / (model.beams - 1), 2 * kPi / model.beams);
}

}  // namespace

Laser::Laser(const LaserModel& model, const Pose3& T_robot_laser, const std::vector<Body>& bodies,
             Footprint robot)
    : model_(model),
      T_robot_laser_(T_robot_laser.planar()),
      upside_down_(upward_share(T_robot_laser) < 0),
      angle_min_(-std::min(model.field_of_view / 2, kPi)),
      increment_(beam_increment(model)),
      robot_(std::move(robot)) {
  if (std::abs(upward_share(T_robot_laser)) < std::cos(0.02)) {
    throw InputError("the robot's lidar.mount is tilted, which only a spinning_lidar can be here");
  }
  for (int i = 0; i < model.beams; ++i) {
    directions_.push_back(unit_vector(angle_min_ + i * increment_));
  }
  const double z = std::max(0.0, T_robot_laser.position.z);
  for (const Body& body : bodies) {
    if (z < body.base || z > body.base + body.height) continue;
    if (body.form != Form::grass) {
      visible_.add(body);
      continue;
    }
    Body blade = body;
    for (const Vec2 root : blades_in(body.shape)) {
      blade.shape = disc(root, kBladeWidth / 2);
      blades_.add(blade);
    }
  }
}

template <typename Range>
void Laser::shorten(std::vector<float>& ranges, double from, double sweep,
                    const Range& range) const {
  constexpr double kSeam = 1e-9;  // No beam may slip between two edges that share a corner
  for (const double start : {from - 2 * kPi, from, from + 2 * kPi}) {
    const double first = std::max(0.0, std::ceil((start - kSeam - angle_min_) / increment_));
    const double last =
        std::min(model_.beams - 1.0, (start + sweep + kSeam - angle_min_) / increment_);
    for (auto i = static_cast<std::size_t>(first); static_cast<double>(i) <= last; ++i) {
      ranges[i] = std::min(ranges[i], static_cast<float>(range(directions_[i])));
    }
  }
}

void Laser::draw_disc(std::vector<float>& ranges, Vec2 centre, double radius) const {
  if (norm(centre) <= radius) return;
  const double half = std::asin(radius / norm(centre));
  shorten(ranges, angle_of(centre) - half, 2 * half, [&](Vec2 beam) {
    return dot(beam, centre) -
           std::sqrt(std::max(0.0, square(radius) - square(cross(beam, centre))));
  });
}

void Laser::draw_edge(std::vector<float>& ranges, Vec2 a, Vec2 b) const {
  if (cross(a, b) < 0) std::swap(a, b);
  const double area = cross(a, b);
  if (area < 1e-7) return;
  shorten(ranges, angle_of(a), std::atan2(area, dot(a, b)),
          [&](Vec2 beam) { return std::abs(area / cross(beam, b - a)); });
}

LaserScan Laser::scan(const Pose2& T_world_robot, double t, Random& random) const {
  const Pose2 T_world_laser = T_world_robot * T_robot_laser_;
  const Vec2 heading = T_world_laser.heading();
  const auto seen = [&](Vec2 point) {
    const Vec2 local = unrotate(point - T_world_laser.position, heading);
    return Vec2{local.x, upside_down_ ? -local.y : local.y};
  };

  std::vector<float> ranges(directions_.size(), kNoReturn);
  visible_.for_each_near(T_world_laser.position, model_.range, t, [&](const Shape& shape) {
    if (shape.kind == Shape::Kind::disc) draw_disc(ranges, seen(shape.points[0]), shape.radius);
    shape.for_each_edge([&](Vec2 a, Vec2 b) { draw_edge(ranges, seen(a), seen(b)); });
  });
  const Pose2 T_robot_world = T_world_robot.inverse();
  blades_.for_each_near(T_world_laser.position, model_.range, t, [&](const Shape& blade) {
    if (!robot_.contains(T_robot_world * blade.points[0]))
      draw_disc(ranges, seen(blade.points[0]), blade.radius);
  });
  for (float& range : ranges) {
    if (range < model_.range) range += static_cast<float>(random.normal(model_.noise));
    if (range >= model_.range) range = kNoReturn;
    if (range < model_.least_range) range = model_.says_too_close ? -kNoReturn : kNoReturn;
  }
  return {.angle_min = angle_min_,
          .angle_increment = increment_,
          .range_min = model_.least_range,
          .range_max = model_.range,
          .ranges = std::move(ranges)};
}

LaserScan Laser::sweep(const Past& past, double t, Random& random) const {
  constexpr int kParts = 24;
  constexpr int kLongestDropout = 7;
  const double jitter = model_.stamp_jitter > 0 ? random.uniform(0, model_.stamp_jitter) : 0;
  const double middle = t - model_.stamp_offset - jitter - std::abs(model_.sweep_time) / 2;
  LaserScan whole = scan(past.at(middle), middle, random);
  for (int part = 0; model_.sweep_time != 0 && part < kParts; ++part) {
    const double then = middle + model_.sweep_time * ((part + 0.5) / kParts - 0.5);
    const LaserScan seen = scan(past.at(then), then, random);
    for (int beam = part * model_.beams / kParts; beam < (part + 1) * model_.beams / kParts; ++beam)
      whole.ranges[beam] = seen.ranges[beam];
  }
  for (int beam = 0; model_.dropout > 0 && beam < model_.beams;) {
    const bool is_lost = random.uniform() < model_.dropout;
    const int end =
        std::min(beam + 1 + static_cast<int>(random.bits() % kLongestDropout), model_.beams);
    for (; beam < end; ++beam) whole.ranges[beam] = is_lost ? kNoReturn : whole.ranges[beam];
  }
  if (model_.states_sweep_time) whole.sweep_time = std::abs(model_.sweep_time);
  return whole;
}

}  // namespace retrace::sim
