#include "retrace/lidar/scans/returns.hpp"

#include <algorithm>
#include <limits>

#include "retrace/core/checked.hpp"
#include "retrace/simd/sweeps.hpp"

namespace retrace::lidar {
namespace {

/// Many drivers write a missing return as the origin.
constexpr float kNearestReturn = 0.02F;
constexpr float kFarthestReturn = 250;
/// Longer times are in another unit or from another clock, and would fling the points about, s.
constexpr float kLongestSweep = 2;
/// Range noise puts some returns from the body just outside its outline.
constexpr double kBodySkin = 0.02;

class OwnBody {
 public:
  explicit OwnBody(const Footprint& footprint)
      : footprint_(footprint),
        reach_squared_(footprint.is_point() ? 0 : square(footprint.radius() + kBodySkin)) {}

  double reach_squared() const { return reach_squared_; }
  bool holds(Point3f point) const {
    return point.x * point.x + point.y * point.y < reach_squared_ &&
           footprint_.distance_to(from_above(point)) < kBodySkin;
  }

 private:
  const Footprint& footprint_;
  double reach_squared_;
};

/// The range at which a tilted beam leaves the heights where it can meet an obstacle.
double useful_range(double height, double climb, const Robot& robot, const LidarOptions& options) {
  constexpr double kLevel = 1e-3;
  // A mount of no height is an unknown one, which gives no means to tell the floor.
  if (climb < -kLevel && height > 0) {
    return (std::min(height / 2, options.step_height) - height) / climb;
  }
  if (climb > kLevel && height < robot.height) return (robot.height - height) / climb;
  return kFarthestReturn;
}

Returns laser_returns(const LaserScan& scan, const Pose3& mount, const Robot& robot,
                      const LidarOptions& options, BeamTimes assumed = {}) {
  const Vec3 origin = mount.position;
  const PointTransform turn(Pose3{.rotation = mount.rotation});
  const auto direction_of = [&](int beam) {
    const Vec2 along = unit_vector(scan.angle_min + beam * scan.angle_increment);
    return turn(to_point({along.x, along.y, 0}));
  };
  Returns returns{.planar = true,
                  .sensor = to_point({origin.x, origin.y, 0}),
                  .bearing_step = std::max(std::abs(scan.angle_increment), 1e-6),
                  .beams = static_cast<int>(scan.ranges.size()),
                  .least_range = static_cast<float>(scan.range_min)};
  const bool counter_clockwise = turn({.z = 1}).z * scan.angle_increment >= 0;
  returns.first_bearing =
      angle_of(from_above(direction_of(counter_clockwise ? 0 : returns.beams - 1)));

  const double increment = assumed.sweep / std::max(returns.beams, 1);
  const auto time_of = [&](int beam) {
    return static_cast<float>(scan.time_offset + beam * scan.time_increment + assumed.middle +
                              (beam - returns.beams / 2.0) * increment);
  };
  const bool timed = (time_of(0) != 0 || time_of(returns.beams) != 0) &&
                     std::abs(time_of(0)) < kLongestSweep &&
                     std::abs(time_of(returns.beams)) < kLongestSweep;
  const OwnBody body(robot.footprint);
  for (int beam = 0; beam < returns.beams; ++beam) {
    const float range = scan.ranges[beam];
    const bool is_free = range == std::numeric_limits<float>::infinity();
    const bool is_hit = range >= std::max(static_cast<float>(scan.range_min), kNearestReturn) &&
                        range <= static_cast<float>(scan.range_max);
    if (!is_free && !is_hit) continue;
    const Point3f direction = direction_of(beam);
    const double useful =
        std::min<double>(useful_range(origin.z, direction.z, robot, options), kFarthestReturn);
    const auto reach = static_cast<float>(std::min({double{range}, useful, scan.range_max}));
    const Point3f end = returns.sensor + reach * Point3f{direction.x, direction.y, 0};
    if (body.holds(end)) continue;
    const bool is_clear = is_free || range > useful;
    (is_clear ? returns.free_ends : returns.points).push_back(end);
    if (timed) (is_clear ? returns.free_times : returns.times).push_back(time_of(beam));
  }
  return returns;
}

Returns cloud_returns(const PointCloud& cloud, const Pose3& mount, const Robot& robot) {
  // Returns from the body, and missing ones, come in runs.
  constexpr std::size_t kLookedAtSingly = 32;
  // Times that are all equal say nothing.
  const std::vector<float>& times = cloud.times;
  const bool timed =
      times.size() == cloud.points.size() &&
      std::any_of(times.begin(), times.end(), [&](float time) { return time != times[0]; }) &&
      std::all_of(times.begin(), times.end(),
                  [](float time) { return std::abs(time) < kLongestSweep; });
  const PointTransform to_robot(mount);
  Returns returns{.sensor = to_point(mount.position)};
  const OwnBody body(robot.footprint);
  // A copy is quicker than a resize, which sets each point to zero in turn.
  returns.points = cloud.points;
  if (timed) returns.times = times;
  const simd::Plainness plain{.nearest = kNearestReturn * kNearestReturn,
                              .farthest = kFarthestReturn * kFarthestReturn,
                              .clear = static_cast<float>(body.reach_squared())};
  const std::span<const Point3f> points = cloud.points;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < points.size();) {
    const std::size_t moved = simd::transform_plain(points.subspan(i), to_robot, plain,
                                                    std::span(returns.points).subspan(kept));
    if (timed && kept < i) std::copy_n(&times[i], moved, &returns.times[kept]);
    kept += moved;
    i += moved;
    for (const std::size_t end = std::min(i + kLookedAtSingly, points.size()); i < end; ++i) {
      const float range_squared = dot(points[i], points[i]);
      const Point3f point = to_robot(points[i]);
      if (!(range_squared > plain.nearest && range_squared < plain.farthest) || body.holds(point))
        continue;
      if (timed) returns.times[kept] = times[i];
      returns.points[kept++] = point;
    }
  }
  returns.points.resize(kept);
  if (timed) returns.times.resize(kept);
  return returns;
}

}  // namespace

std::optional<Sensor> sensor_of(const Observation& observation) {
  if (observation.cloud) return Sensor::lidar;
  if (observation.scan) return Sensor::laser;
  if (observation.stereo) return Sensor::stereo;
  return std::nullopt;
}

std::optional<Returns> returns_of(const Observation& observation, Sensor sensor, const Robot& robot,
                                  const LidarOptions& options, BeamTimes assumed) {
  if (sensor == Sensor::lidar && observation.cloud)
    return cloud_returns(*observation.cloud, robot.T_robot_sensor, robot);
  if (sensor == Sensor::laser && observation.scan) {
    return laser_returns(*observation.scan, robot.T_robot_sensor, robot, options, assumed);
  }
  return std::nullopt;
}

Returns returns_of(const SensorData& data, const FurtherSensor& sensor,
                   const Observation& observation, const Robot& robot,
                   const LidarOptions& options) {
  Returns returns = data.cloud
                        ? cloud_returns(*data.cloud, sensor.T_robot_sensor, robot)
                        : laser_returns(checked(data.scan), sensor.T_robot_sensor, robot, options);
  const Twist velocity = measured_velocity(observation, robot, returns.planar);
  deskew(returns, velocity);
  if (data.time_offset != 0) restate(returns, exp_se3(data.time_offset * velocity));
  return returns;
}

void restate(Returns& returns, const Pose3& T_new_old) {
  const PointTransform to_new(T_new_old);
  for (std::vector<Point3f>* points : {&returns.points, &returns.free_ends, &returns.beside}) {
    simd::transform(*points, to_new, *points);
  }
  returns.sensor = to_new(returns.sensor);
  returns.first_bearing += T_new_old.planar().yaw;
}

bool shares_plane(const FurtherSensor& sensor, const Robot& robot) {
  constexpr double kSameHeight = 0.05;
  const auto is_level = [](const Pose3& mount) {
    return std::abs((Pose3{.rotation = mount.rotation} * Vec3{.z = 1}).z) > std::cos(0.03);
  };
  return is_level(sensor.T_robot_sensor) && is_level(robot.T_robot_sensor) &&
         std::abs(sensor.T_robot_sensor.position.z - robot.T_robot_sensor.position.z) <=
             kSameHeight;
}

void add_lasers_beside(Returns& returns, const Observation& observation, const Robot& robot,
                       const LidarOptions& options) {
  // The wheels carry an older sweep less well than a match needs, s.
  constexpr double kOldestSweep = 0.2;
  for (const SensorData& data : observation.sensors) {
    const FurtherSensor* sensor = sensor_named(robot, data.name);
    if (sensor == nullptr || !data.scan || !shares_plane(*sensor, robot) ||
        std::abs(data.time_offset) > kOldestSweep)
      continue;
    const Returns more = returns_of(data, *sensor, observation, robot, options);
    returns.beside.insert(returns.beside.end(), more.points.begin(), more.points.end());
  }
}

Twist measured_velocity(const Observation& observation, const Robot& robot, bool planar) {
  const Velocity wheels = observation.velocity.value_or(Velocity{});
  Twist velocity{.linear = {.x = wheels.speed}, .angular = {.z = wheels.turn_rate}};
  if (observation.gyro) {
    velocity.angular = Pose3{.rotation = robot.T_robot_sensor.rotation} * *observation.gyro;
  }
  if (planar) velocity.angular = {.z = velocity.angular.z};
  return velocity;
}

void deskew(Returns& returns, const Twist& velocity) {
  const Deskew correct(velocity);
  for (std::size_t i = 0; i < returns.times.size(); ++i) {
    returns.points[i] = correct(returns.points[i], returns.times[i]);
  }
  for (std::size_t i = 0; i < returns.free_times.size(); ++i) {
    returns.free_ends[i] = correct(returns.free_ends[i], returns.free_times[i]);
  }
  returns.times.clear();
  returns.free_times.clear();
}

}  // namespace retrace::lidar
