#include "retrace/formats/ros/decode.hpp"

#include "retrace/formats/clouds/point_layout.hpp"
#include "retrace/formats/io/rotation.hpp"
#include "retrace/formats/io/scan_check.hpp"

namespace retrace::ros {
namespace {

constexpr std::size_t kPoseBytes = 7 * sizeof(double);

double decode_time(WireReader& wire) {
  const double seconds = wire.encoding() == Encoding::ros1
                             ? static_cast<double>(wire.number<std::uint32_t>())
                             : static_cast<double>(wire.number<std::int32_t>());
  return seconds + wire.number<std::uint32_t>() / 1e9;
}

std::string decode_frame(WireReader& wire) {
  const std::string_view name = wire.string();
  if (name.size() > limits::kNameBytes)
    formats::refuse("a frame's name is over {} bytes", limits::kNameBytes);
  return std::string(name.substr(name.starts_with('/') ? 1 : 0));
}

Vec3 decode_vector(WireReader& wire) {
  return {.x = wire.number<double>(), .y = wire.number<double>(), .z = wire.number<double>()};
}

Pose3 decode_pose(WireReader& wire) {
  const Vec3 position = decode_vector(wire);
  const Vec3 axis = decode_vector(wire);
  return {position, {.x = axis.x, .y = axis.y, .z = axis.z, .w = wire.number<double>()}};
}

Transform decode_transform(WireReader& wire) {
  return {.header = decode_header(wire),
          .child_frame = decode_frame(wire),
          .T_frame_child = decode_pose(wire)};
}

void skip_doubles(WireReader& wire, int count) {
  for (int i = 0; i < count; ++i) wire.number<double>();
}

formats::Scalar scalar_of_datatype(std::uint8_t datatype) {
  using enum formats::Scalar::Kind;
  constexpr std::array<formats::Scalar, 11> kTypes{{{floating, 0},
                                                    {signed_integer, 1},
                                                    {unsigned_integer, 1},
                                                    {signed_integer, 2},
                                                    {unsigned_integer, 2},
                                                    {signed_integer, 4},
                                                    {unsigned_integer, 4},
                                                    {floating, 4},
                                                    {floating, 8},
                                                    {signed_integer, 8},
                                                    {unsigned_integer, 8}}};
  return kTypes[datatype < kTypes.size() ? datatype : 0];
}

std::vector<formats::PointField> decode_fields(WireReader& wire) {
  const std::size_t count = wire.count(1);
  if (count > limits::kPointFields) {
    formats::refuse("the points have more than the limit of {} fields", limits::kPointFields);
  }
  std::vector<formats::PointField> fields(count);
  for (formats::PointField& field : fields) {
    field.name = wire.string();
    field.offset = wire.number<std::uint32_t>();
    field.type = scalar_of_datatype(wire.number<std::uint8_t>());
    wire.number<std::uint32_t>();  // Of several values in one field, the first is used
  }
  return fields;
}

}  // namespace

Type type_named(std::string_view name) {
  std::string plain(name);
  if (const std::size_t at = plain.find("/msg/"); at != std::string::npos) plain.erase(at, 4);
  if (plain == "sensor_msgs/LaserScan") return Type::laser_scan;
  if (plain == "sensor_msgs/PointCloud2") return Type::point_cloud;
  if (plain.starts_with("livox_") && plain.ends_with("/CustomMsg")) return Type::livox_cloud;
  if (plain == "sensor_msgs/Imu") return Type::imu;
  if (plain == "sensor_msgs/NavSatFix") return Type::nav_sat_fix;
  if (plain == "sensor_msgs/Image") return Type::image;
  if (plain == "sensor_msgs/CompressedImage") return Type::compressed_image;
  if (plain == "sensor_msgs/CameraInfo") return Type::camera_info;
  if (plain == "nav_msgs/Odometry") return Type::odometry;
  if (plain == "nav_msgs/Path") return Type::path;
  if (plain == "tf2_msgs/TFMessage" || plain == "tf/tfMessage") return Type::transforms;
  return Type::other;
}

Header decode_header(WireReader& wire) {
  if (wire.encoding() == Encoding::ros1) wire.number<std::uint32_t>();  // The sequence number
  return {.stamp = decode_time(wire), .frame = decode_frame(wire)};
}

Scan decode_scan(WireReader wire) {
  Scan message{.header = decode_header(wire)};
  LaserScan& scan = message.scan;
  scan.angle_min = wire.number<float>();
  wire.number<float>();  // angle_max, which drivers often put one beam off
  scan.angle_increment = wire.number<float>();
  const double time_increment = wire.number<float>();
  wire.number<float>();  // scan_time
  scan.range_min = wire.number<float>();
  // Converters from clouds state an unlimited range.
  constexpr float kFarthestLaser = 1000;
  scan.range_max = std::min(wire.number<float>(), kFarthestLaser);
  const std::size_t beams = wire.count(sizeof(float));
  formats::check_beam_count(beams);
  scan.ranges.resize(beams);
  for (float& range : scan.ranges) {
    range = wire.number<float>();
    if (range != 0) continue;
    range = NAN;  // No return, from drivers older than REP 117
    ++message.zeros;
  }
  formats::check_scan(scan);
  // RPLidar's and Ouster's drivers reverse the beams, and leave the increment positive.
  const double sweep_time = std::abs(time_increment) * static_cast<double>(beams - 1);
  if (sweep_time < 1) scan.sweep_time = sweep_time;
  return message;
}

Cloud decode_cloud(WireReader wire) {
  Cloud message{.header = decode_header(wire)};
  const std::size_t height = wire.number<std::uint32_t>();
  const std::size_t width = wire.number<std::uint32_t>();
  formats::CloudBuilder::check_count(width * height);
  std::vector<formats::PointField> fields = decode_fields(wire);
  const auto order = wire.number<std::uint8_t>() != 0 ? std::endian::big : std::endian::little;
  const std::size_t point_step = wire.number<std::uint32_t>();
  const std::size_t row_step = wire.number<std::uint32_t>();
  const std::string_view data = wire.bytes();
  for (formats::PointField& field : fields) {
    field.stride = point_step;
    message.fields.push_back(field.name);
  }
  if (width * height == 0) return message;

  const formats::PointLayout layout(fields, order);
  formats::CloudBuilder cloud;
  // Some drivers leave row_step wrong, so it counts only where the rows really are padded.
  if (row_step > width * point_step && row_step * height == data.size()) {
    for (std::size_t row = 0; row < height; ++row) {
      layout.read_binary(data.substr(row * row_step, row_step), width, cloud);
    }
  } else {
    layout.read_binary(data, width * height, cloud);
  }
  message.cloud = std::move(cloud).finish(message.header.stamp);
  return message;
}

Cloud decode_livox_cloud(WireReader wire) {
  constexpr std::size_t kPointBytes = 19;
  Cloud message{.header = decode_header(wire), .fields = {"x", "y", "z", "offset_time"}};
  wire.number<std::uint64_t>();  // The first point's time, which is also the stamp
  wire.number<std::uint32_t>();  // The number of points, which the list has too
  wire.number<std::uint32_t>();  // The lidar's ID, and three spare bytes
  const std::size_t count = wire.count(kPointBytes);
  formats::CloudBuilder::check_count(count);
  formats::CloudBuilder cloud;
  cloud.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double time = wire.number<std::uint32_t>() / 1e9;
    cloud.add({wire.number<float>(), wire.number<float>(), wire.number<float>()}, time);
    for (int byte = 0; byte < 3; ++byte) wire.number<std::uint8_t>();  // Reflectivity, tag, line
  }
  message.cloud = std::move(cloud).finish(message.header.stamp);
  return message;
}

Odometry decode_odometry(WireReader wire) {
  const Transform transform = decode_transform(wire);
  skip_doubles(wire, 36);
  return {.transform = transform, .velocity = decode_twist(wire)};
}

Imu decode_imu(WireReader wire) {
  Imu message{.header = decode_header(wire)};
  skip_doubles(wire, 4 + 9);
  for (std::optional<Vec3>* part : {&message.angular_velocity, &message.acceleration}) {
    const Vec3 value = decode_vector(wire);
    const bool is_absent = wire.number<double>() == -1;  // As the covariance says by convention
    skip_doubles(wire, 8);
    if (!is_absent && std::isfinite(value.x + value.y + value.z)) *part = value;
  }
  // Livox's drivers, which always name this frame, give it in units of gravity.
  if (std::optional<Vec3>& accel = message.acceleration;
      accel && message.header.frame == "livox_frame" &&
      std::hypot(accel->x, accel->y, accel->z) < 4) {
    constexpr double kStandardGravity = 9.80665;
    accel =
        Vec3{kStandardGravity * accel->x, kStandardGravity * accel->y, kStandardGravity * accel->z};
  }
  return message;
}

NavSat decode_nav_sat(WireReader wire) {
  NavSat message{.header = decode_header(wire)};
  const bool has_fix = wire.number<std::int8_t>() >= 0;
  wire.number<std::uint16_t>();  // Which satellites
  const Vec3 place = decode_vector(wire);
  const double east = wire.number<double>();
  skip_doubles(wire, 3);
  const double variance = std::max(east, wire.number<double>());
  skip_doubles(wire, 4);
  const bool is_stated = wire.number<std::uint8_t>() != 0 && variance > 0;
  const GnssFix fix{.latitude = place.x,
                    .longitude = place.y,
                    .sigma = is_stated ? std::sqrt(variance) : GnssFix::kUnstatedSigma};
  // Some drivers report the origin until they have a fix.
  if (has_fix && fix.is_possible() && (place.x != 0 || place.y != 0)) message.fix = fix;
  return message;
}

std::optional<double> decode_battery(WireReader wire) {
  decode_header(wire);
  std::array<float, 7> fields{};
  for (float& field : fields) field = wire.number<float>();
  const auto [voltage, temperature, current, charge, capacity, design_capacity, percentage] =
      fields;
  // Drivers leave at zero what they do not measure, though it should be NaN.
  const double level = percentage > 0 ? percentage : charge / capacity;
  return level > 0 && std::isfinite(level) ? std::optional(level) : std::nullopt;
}

std::vector<Transform> decode_transforms(WireReader wire) {
  const std::size_t count = wire.count(kPoseBytes);
  if (count > limits::kBagTopics)
    formats::refuse("more than the limit of {} frames", limits::kBagTopics);
  std::vector<Transform> transforms(count);
  for (Transform& transform : transforms) transform = decode_transform(wire);
  return transforms;
}

Path decode_path(WireReader wire) {
  Path message{.header = decode_header(wire)};
  const std::size_t count = wire.count(kPoseBytes);
  if (count > limits::kRoutePoints)
    formats::refuse("more than the limit of {} poses", limits::kRoutePoints);
  message.poses.resize(count);
  for (Pose3& pose : message.poses) {
    decode_header(wire);
    pose = decode_pose(wire);
  }
  return message;
}

Grid decode_grid(WireReader wire, int occupied) {
  Grid message{.header = decode_header(wire)};
  OccupancyGrid& grid = message.grid;
  decode_time(wire);
  grid.resolution = wire.number<float>();
  const std::size_t width = wire.number<std::uint32_t>();
  const std::size_t height = wire.number<std::uint32_t>();
  Pose3 origin = decode_pose(wire);
  if (origin.rotation == Quaternion{.w = 0}) origin.rotation = {};  // Left unset
  const std::string_view values = wire.bytes();
  if (!(grid.resolution >= 0.001 && grid.resolution <= 100)) {
    formats::refuse("its cells are {} m wide, not from 0.001 to 100", grid.resolution);
  }
  const std::optional<Pose3> rigid = formats::as_rigid(origin);
  if (!rigid) formats::refuse("its origin is not a pose");
  if (values.size() != width * height ||
      std::max({width, height, values.size()}) > limits::kGridCells) {
    formats::refuse("it is {} by {}, but has {} cells", width, height, values.size());
  }
  grid.width = static_cast<int>(width);
  grid.height = static_cast<int>(height);
  grid.T_world_grid = rigid->planar();
  grid.cells.reserve(values.size());
  for (const char byte : values) {
    const auto value = static_cast<std::int8_t>(byte);
    grid.cells.push_back(value < 0          ? Occupancy::unknown
                         : value < occupied ? Occupancy::free
                                            : Occupancy::occupied);
  }
  return message;
}

Velocity decode_twist(WireReader wire) {
  return {.speed = decode_vector(wire).x, .turn_rate = decode_vector(wire).z};
}

Velocity decode_twist_stamped(WireReader wire) {
  decode_header(wire);
  return decode_twist(wire);
}

Steering decode_steering(WireReader wire) {
  decode_header(wire);
  const double steer = wire.number<float>();
  wire.number<float>();  // Its rate
  return {.speed = wire.number<float>(), .steer = steer};
}

double decode_clock(WireReader wire) { return decode_time(wire); }
bool decode_bool(WireReader wire) { return wire.number<std::uint8_t>() != 0; }
std::string decode_text(WireReader wire) { return std::string(wire.string()); }

}  // namespace retrace::ros
