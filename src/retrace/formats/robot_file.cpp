#include "retrace/formats/robot_file.hpp"

#include "retrace/core/error.hpp"
#include "retrace/core/settings.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace {
namespace {

constexpr double kLargestRobot = 50;

void check_on_robot(const Yaml& node, Vec3 point) {
  for (const double value : {point.x, point.y, point.z}) {
    if (std::abs(value) > kLargestRobot) node.refuse("is over 50 m from the origin; use metres");
  }
}

Footprint read_footprint(const Yaml& node) {
  constexpr std::size_t kMostCorners = 256;
  const std::vector<Yaml> items = node.items();
  if (items.size() > kMostCorners) node.refuse("has more than the limit of 256 corners");
  std::vector<Vec2> corners;
  for (const Yaml& item : items) {
    const std::vector<double> xy = item.numbers(2);
    check_on_robot(item, {.x = xy[0], .y = xy[1]});
    corners.push_back({.x = xy[0], .y = xy[1]});
  }
  try {
    return Footprint(std::move(corners));
  } catch (const InputError& error) {
    node.refuse(std::string("is unusable: ") + error.what());
  }
}

Pose3 read_mount(const Yaml& node) {
  const std::vector<double> values = node.numbers(6);
  const Vec3 position{.x = values[0], .y = values[1], .z = values[2]};
  check_on_robot(node, position);
  for (std::size_t i = 3; i < values.size(); ++i) {
    if (std::abs(values[i]) > 2 * kPi + 0.01) node.refuse("has an angle over 2 pi; use radians");
  }
  return Pose3::from_euler(position, {.x = values[3], .y = values[4], .z = values[5]});
}

/// A car whose file lacks `drive` would otherwise be steered as a differential drive.
void check_drive(const Yaml& node, const Robot& robot) {
  const std::optional<Yaml> limits = node.find("limits");
  const std::optional<Yaml> steer = limits ? limits->find("steer") : std::nullopt;
  if (robot.is_car() && !node.find("wheelbase"))
    node.refuse("lacks `wheelbase`, which a car needs");
  if (!node.find("drive") && (steer || node.find("wheelbase"))) {
    node.refuse("describes steering but lacks `drive: ackermann`");
  }
}

FurtherSensor read_sensor(const Yaml& node) {
  FurtherSensor sensor{.name = node.key(), .T_robot_sensor = read_mount(node.at("mount"))};
  Settings settings;
  declare(settings, sensor);
  node.apply_to(settings, {"mount"});
  return sensor;
}

/// Of a camera and a lidar, the camera localizes and the lidar guards.
void read_sensors(const Yaml& node, RobotFile& file) {
  Robot& robot = file.robot;
  const std::optional<Yaml> camera = node.find("camera");
  const std::optional<Yaml> lidar = node.find("lidar");
  if (const std::optional<Yaml> dotted = node.find("lidar.mount"))
    dotted->refuse("must be written `lidar: {mount: [...]}`");
  if (camera) camera->allow_only({"mount"});
  if (camera && lidar) {
    robot.sensors.push_back(read_sensor(*lidar));
  } else if (lidar) {
    lidar->allow_only({"mount", "no_echo"});
  }
  if (const std::optional<Yaml>& main = camera ? camera : lidar) {
    file.states_mount = camera || !main->find("no_echo") || main->find("mount");
    if (file.states_mount) robot.T_robot_sensor = read_mount(main->at("mount"));
  }
  const std::optional<Yaml> further = node.find("sensors");
  for (const Yaml& member : further ? further->members() : std::vector<Yaml>{}) {
    if (robot.sensors.size() == limits::kSensors)
      member.refuse("is beyond the limit of 64 sensors");
    if (member.key() == "lidar" || member.key() == "camera")
      member.refuse("belongs at the top of the file, or needs another name");
    robot.sensors.push_back(read_sensor(member));
    try {
      check_sensors(robot);
    } catch (const InputError& error) {
      member.refuse(std::string("is unusable: ") + error.what());
    }
  }
}

RobotFile robot_of_mapping(const Yaml& node) {
  RobotFile file;
  Settings settings;
  declare(settings, file.robot);
  read_sensors(node, file);
  const bool has_guard = sensor_named(file.robot, "lidar") != nullptr;
  node.apply_to(settings, {"footprint", has_guard ? "lidar" : "lidar.mount", "camera", "sensors"});
  file.robot.footprint = read_footprint(node.at("footprint"));
  check_drive(node, file.robot);
  return file;
}

}  // namespace

RobotFile read_robot(const std::filesystem::path& path) {
  return robot_of_mapping(Yaml::read(path));
}

RobotFile read_robot(const Yaml& node) {
  return node.is_mapping() ? robot_of_mapping(node) : read_robot(node.path());
}

void read_config(const std::filesystem::path& path, Settings& settings) {
  Yaml::read(path).apply_to(settings);
}

}  // namespace retrace
