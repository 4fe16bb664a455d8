#include "retrace/formats/ros/encode.hpp"

#include "retrace/formats/images/photo.hpp"
#include "retrace/formats/ros/wire.hpp"

namespace retrace::ros {
namespace {

void put_time(CdrWriter& wire, double seconds) {
  constexpr std::uint64_t kPerSecond = 1'000'000'000;
  const std::uint64_t stamp = nanoseconds_of(seconds);
  wire.number(static_cast<std::uint32_t>(stamp / kPerSecond));
  wire.number(static_cast<std::uint32_t>(stamp % kPerSecond));
}

void put_header(CdrWriter& wire, const Header& header) {
  put_time(wire, header.stamp);
  wire.string(header.frame);
}

void put_doubles(CdrWriter& wire, std::initializer_list<double> values) {
  for (const double value : values) wire.number(value);
}

void put_zeros(CdrWriter& wire, int count) {
  for (int i = 0; i < count; ++i) wire.number(0.0);
}

void put_pose(CdrWriter& wire, const Pose3& pose) {
  const auto& [at, q] = pose;
  put_doubles(wire, {at.x, at.y, at.z, q.x, q.y, q.z, q.w});
}

void put_transform(CdrWriter& wire, const Transform& transform) {
  put_header(wire, transform.header);
  wire.string(transform.child_frame);
  put_pose(wire, transform.T_frame_child);
}

void put_twist(CdrWriter& wire, Velocity velocity) {
  put_doubles(wire, {velocity.speed, 0, 0, 0, 0, velocity.turn_rate});
}

Encoded encode_pixels(const Header& header, const Image& size, const char* encoding,
                      const std::vector<std::uint8_t>& bytes) {
  CdrWriter wire;
  put_header(wire, header);
  wire.count(size.height);
  wire.count(size.width);
  wire.string(encoding);
  wire.number(std::uint8_t{0});
  wire.count(bytes.size() / size.height);
  wire.bytes(bytes);
  return {kImage, std::move(wire).finish()};
}

}  // namespace

std::uint64_t nanoseconds_of(double seconds) {
  constexpr double kLatest = 0x7fffffff;
  const double time = seconds > 0 ? std::min(seconds, kLatest) : 0;
  // Taken apart, because a double cannot hold today's time in nanoseconds.
  return static_cast<std::uint64_t>(time) * 1'000'000'000 +
         static_cast<std::uint64_t>(std::llround((time - std::floor(time)) * 1e9));
}

Encoded encode_scan(const Header& header, const LaserScan& scan) {
  CdrWriter wire;
  put_header(wire, header);
  const double angle_max =
      scan.angle_min + scan.angle_increment * (static_cast<double>(scan.ranges.size()) - 1);
  const double gaps = std::max(static_cast<double>(scan.ranges.size()) - 1, 1.0);
  const double time_increment =
      scan.time_increment != 0 ? scan.time_increment : scan.sweep_time / gaps;
  for (const double value : {scan.angle_min, angle_max, scan.angle_increment, time_increment, 0.0,
                             scan.range_min, scan.range_max}) {
    wire.number(static_cast<float>(value));
  }
  wire.count(scan.ranges.size());
  for (const float range : scan.ranges) wire.number(range);
  wire.count(0);  // Intensities
  return {kScan, std::move(wire).finish()};
}

Encoded encode_cloud(const Header& header, const PointCloud& cloud) {
  constexpr std::array kFields{"x", "y", "z", "time"};
  constexpr std::uint8_t kFloat32 = 7;
  const std::size_t fields = cloud.times.empty() ? 3 : 4;
  const std::size_t bytes = cloud.points.size() * fields * sizeof(float);
  CdrWriter wire;
  put_header(wire, header);
  wire.count(1);  // The height
  wire.count(cloud.points.size());
  wire.count(fields);
  for (std::size_t i = 0; i < fields; ++i) {
    wire.string(kFields[i]);
    wire.count(i * sizeof(float));
    wire.number(kFloat32);
    wire.count(1);
  }
  wire.number(false);  // Big-endian
  wire.count(fields * sizeof(float));
  wire.count(bytes);  // In a row
  wire.count(bytes);
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    for (const float value : {cloud.points[i].x, cloud.points[i].y, cloud.points[i].z})
      wire.number(value);
    if (!cloud.times.empty()) wire.number(cloud.times[i]);
  }
  wire.number(true);  // Dense
  return {kCloud, std::move(wire).finish()};
}

Encoded encode_odometry(const Odometry& odometry) {
  CdrWriter wire;
  put_transform(wire, odometry.transform);
  put_zeros(wire, 36);
  put_twist(wire, odometry.velocity);
  put_zeros(wire, 36);
  return {kOdometry, std::move(wire).finish()};
}

Encoded encode_imu(const Imu& imu) {
  constexpr double kAbsent = -1;  // At the start of a covariance
  CdrWriter wire;
  put_header(wire, imu.header);
  put_doubles(wire, {0, 0, 0, 1, kAbsent});
  put_zeros(wire, 8);
  for (const std::optional<Vec3>& part : {imu.angular_velocity, imu.acceleration}) {
    const auto [x, y, z] = part.value_or(Vec3{});
    put_doubles(wire, {x, y, z, part ? 0 : kAbsent});
    put_zeros(wire, 8);
  }
  return {kImu, std::move(wire).finish()};
}

Encoded encode_nav_sat(const Header& header, const GnssFix& fix) {
  constexpr std::uint16_t kGps = 1;
  constexpr std::uint8_t kApproximated = 1;
  const double variance = square(fix.sigma);
  CdrWriter wire;
  put_header(wire, header);
  wire.number(std::int8_t{0});  // A plain fix
  wire.number(kGps);
  put_doubles(wire, {fix.latitude, fix.longitude, NAN, variance, 0, 0, 0, variance, 0, 0, 0, 0});
  wire.number(kApproximated);
  return {kNavSatFix, std::move(wire).finish()};
}

Encoded encode_battery(const Header& header, double level) {
  CdrWriter wire;
  put_header(wire, header);
  for (int unmeasured = 0; unmeasured < 6; ++unmeasured) wire.number(NAN);
  wire.number(static_cast<float>(level));
  for (const int status_health_technology_present : {0, 0, 0, 1})
    wire.number(static_cast<std::uint8_t>(status_health_technology_present));
  wire.count(0);  // No cells' voltages or temperatures
  wire.count(0);
  wire.string("");  // Its location and serial number
  wire.string("");
  return {kBattery, std::move(wire).finish()};
}

Encoded encode_transforms(std::span<const Transform> transforms) {
  CdrWriter wire;
  wire.count(transforms.size());
  for (const Transform& transform : transforms) put_transform(wire, transform);
  return {kTransforms, std::move(wire).finish()};
}

Encoded encode_path(const Path& path) {
  CdrWriter wire;
  put_header(wire, path.header);
  wire.count(path.poses.size());
  for (const Pose3& pose : path.poses) {
    put_header(wire, path.header);
    put_pose(wire, pose);
  }
  return {kPath, std::move(wire).finish()};
}

Encoded encode_twist(Velocity velocity) {
  CdrWriter wire;
  put_twist(wire, velocity);
  return {kTwist, std::move(wire).finish()};
}

Encoded encode_twist_stamped(const Header& header, Velocity velocity) {
  CdrWriter wire;
  put_header(wire, header);
  put_twist(wire, velocity);
  return {kTwistStamped, std::move(wire).finish()};
}

Encoded encode_steering(const Header& header, Steering steering) {
  CdrWriter wire;
  put_header(wire, header);
  // A rate, an acceleration and a jerk of zero mean as fast as the robot can.
  for (const double value : {steering.steer, 0.0, steering.speed, 0.0, 0.0}) {
    wire.number(static_cast<float>(value));
  }
  return {kAckermann, std::move(wire).finish()};
}

Encoded encode_image(const Header& header, const Image& image) {
  return encode_pixels(header, image, image.channels == 1 ? "mono8" : "rgb8", image.pixels);
}

Encoded encode_depths(const Header& header, const StereoPair& pair) {
  return encode_pixels(header, pair.left, "16UC1", formats::depth_bytes(pair));
}

Encoded encode_camera_info(const Header& header, const StereoPair& pair, bool is_right) {
  constexpr int kBinningAndRegion = 6;
  const auto [fx, fy, cx, cy, baseline] = pair.camera;
  CdrWriter wire;
  put_header(wire, header);
  wire.count(pair.left.height);
  wire.count(pair.left.width);
  wire.string("plumb_bob");
  wire.count(5);
  put_zeros(wire, 5);
  put_doubles(wire, {fx, 0, cx, 0, fy, cy, 0, 0, 1});
  put_doubles(wire, {1, 0, 0, 0, 1, 0, 0, 0, 1});
  put_doubles(wire, {fx, 0, cx, is_right && !pair.has_depth() ? -fx * baseline : 0, 0, fy, cy, 0, 0,
                     0, 1, 0});
  for (int i = 0; i < kBinningAndRegion; ++i) wire.count(0);
  wire.number(std::uint8_t{0});
  return {kCameraInfo, std::move(wire).finish()};
}

Encoded encode_clock(double seconds) {
  CdrWriter wire;
  put_time(wire, seconds);
  return {kClock, std::move(wire).finish()};
}

Encoded encode_grid(const Header& header, const OccupancyGrid& grid) {
  constexpr std::array<std::int8_t, 3> kValues{0, 100, -1};  // In the order of Occupancy
  CdrWriter wire;
  put_header(wire, header);
  put_time(wire, header.stamp);
  wire.number(static_cast<float>(grid.resolution));
  wire.count(grid.width);
  wire.count(grid.height);
  put_pose(wire, Pose3::from_planar(grid.T_world_grid));
  wire.count(grid.cells.size());
  for (const Occupancy cell : grid.cells) wire.number(kValues[static_cast<std::size_t>(cell)]);
  return {kGrid, std::move(wire).finish()};
}

Encoded encode_diagnostics(double stamp, const std::vector<Diagnostic>& diagnostics) {
  CdrWriter wire;
  put_header(wire, {.stamp = stamp});
  wire.count(diagnostics.size());
  for (const Diagnostic& diagnostic : diagnostics) {
    wire.number(static_cast<std::uint8_t>(diagnostic.level));
    wire.string(diagnostic.name);
    wire.string(diagnostic.message);
    wire.string("none");  // The hardware, as ROS names it for a program
    wire.count(diagnostic.values.size());
    for (const auto& [key, value] : diagnostic.values) {
      wire.string(key);
      wire.string(value);
    }
  }
  return {kDiagnostics, std::move(wire).finish()};
}

Encoded encode_node_listing(const NodeListing& listing, std::size_t id_bytes) {
  CdrWriter wire;
  const auto put_id = [&](const Guid& guid) {
    for (std::size_t i = 0; i < id_bytes; ++i)
      wire.number<std::uint8_t>(i < guid.size() ? guid[i] : 0);
  };
  put_id(listing.participant);
  wire.count(1);
  wire.string(listing.name_space.empty() ? "/" : listing.name_space);
  wire.string(listing.name);
  for (const std::vector<Guid>* ids : {&listing.readers, &listing.writers}) {
    wire.count(ids->size());
    for (const Guid& guid : *ids) put_id(guid);
  }
  return {kNodeListing, std::move(wire).finish()};
}

Encoded encode_text(std::string_view text) {
  CdrWriter wire;
  wire.string(text);
  return {kText, std::move(wire).finish()};
}

}  // namespace retrace::ros
