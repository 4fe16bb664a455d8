#include "targets.hpp"

#include <array>
#include <stdexcept>

#include "retrace/core/error.hpp"
#include "retrace/core/settings.hpp"
#include "retrace/formats/cloud_file.hpp"
#include "retrace/formats/fleet/messages.hpp"
#include "retrace/formats/fleet/records.hpp"
#include "retrace/formats/flight/manifest.hpp"
#include "retrace/formats/flight/steps.hpp"
#include "retrace/formats/grids/image.hpp"
#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/log.hpp"
#include "retrace/formats/obstacle_file.hpp"
#include "retrace/formats/robot_file.hpp"
#include "retrace/formats/ros/cameras.hpp"
#include "retrace/formats/routes/geographic.hpp"
#include "retrace/formats/routes/headings.hpp"
#include "retrace/formats/routes/sources.hpp"
#include "retrace/formats/text/text_file.hpp"
#include "retrace/route/fit/fit.hpp"
#include "retrace/route/fit/turns.hpp"
#include "retrace/route/route.hpp"
#include "retrace/sim/scenario_file.hpp"
#include "retrace/store/encoding.hpp"
#include "sample_files/bytes.hpp"

namespace retrace::fuzz {
namespace {

using Path = std::filesystem::path;

void ignore(const std::string& /*line*/) {}

void require(bool holds, const char* property) {
  if (!holds) throw std::logic_error(property);
}

std::string bytes_in(const Path& file) {
  return formats::read_bytes(file, limits::kMebibyte, formats::ByteStream::Unpack::no);
}

void check_cloud(const PointCloud& cloud) {
  require(cloud.times.empty() || cloud.times.size() == cloud.points.size(),
          "a time for each point");
  for (const Point3f& p : cloud.points) require(std::isfinite(p.x + p.y + p.z), "finite points");
  for (const float time : cloud.times) require(std::isfinite(time), "finite times");
}

void read_as_log(const Path& file) {
  const std::unique_ptr<Log> log = open_log(file, {}, ignore);
  while (const std::optional<Observation> observation = log->next()) {
    require(std::isfinite(observation->t) && is_finite(observation->odom.value_or(Pose2{})),
            "finite motion");
    require(log->progress() >= 0 && log->progress() <= 1, "progress from 0 to 1");
    if (observation->cloud) check_cloud(*observation->cloud);
  }
}

void read_folder_as_log(const Path& file) { read_as_log(file.parent_path()); }

void read_as_bag(const Path& file) {
  read_as_log(file);
  formats::read_bag_route(file, {}, ignore);
}

void read_as_cloud(const Path& file) { check_cloud(formats::read_cloud(file, 1)); }

void read_as_link_line(const Path& file) {
  const std::string line =
      formats::observation_json(formats::parse_observation(bytes_in(file))).str();
  try {
    formats::parse_observation(line);
  } catch (const InputError&) {
    require(false, "what is recorded can be read");
  }
}

/// The first byte chooses the type and the encoding.
void read_as_message(const Path& file) {
  const std::string bytes = bytes_in(file);
  if (bytes.empty()) return;
  const ros::WireReader wire(std::string_view(bytes).substr(1),
                             (bytes[0] & 8) != 0 ? ros::Encoding::ros1 : ros::Encoding::cdr);
  const int type = (bytes[0] & 7) | (bytes[0] & 16) / 2;
  if (type == 0) ros::decode_scan(wire);
  if (type == 1) check_cloud(ros::decode_cloud(wire).cloud);
  if (type == 2) ros::decode_odometry(wire);
  if (type == 3) ros::decode_imu(wire);
  if (type == 4) ros::decode_transforms(wire);
  if (type == 5) ros::decode_path(wire);
  if (type == 6) require(ros::decode_image(wire, ros::Type::image).is_whole(), "a whole image");
  if (type == 7) ros::decode_camera_info(wire);
  if (type == 8) ros::decode_image(wire, ros::Type::compressed_image);
  if (type == 9) ros::decode_grid(wire, 100);
  if (type == 10) ros::decode_steering(wire);
  if (type == 11) ros::decode_twist_stamped(wire);
  if (type == 12) ros::decode_text(wire);
  if (type == 13) check_cloud(ros::decode_livox_cloud(wire).cloud);
}

/// The first byte chooses the kind. The rest is compressed here, as a random change would never get
/// past the checksum.
void read_as_map_blob(const Path& file) {
  const std::string bytes = bytes_in(file);
  if (bytes.empty()) return;
  const std::string blob = testing::compressed("zstd", bytes.substr(1));
  if (bytes[0] == 'p') store::Encoding<std::vector<Pose3>>::decode(blob);
  if (bytes[0] == 'c') store::Encoding<Edge>::decode(blob);
  if (bytes[0] == 'r') store::Encoding<Run>::decode(blob);
  if (bytes[0] == 'v') store::Encoding<Vertex>::decode(blob);
  if (bytes[0] == 'w') store::Encoding<Way>::decode(blob);
  if (bytes[0] == 'e') store::Encoding<Experience>::decode(blob);
  if (bytes[0] == 'l') store::Encoding<store::Labels>::decode(blob);
  if (bytes[0] == 's') store::decode_submap(blob);
}

void read_as_settings(const Path& file) {
  NavigationOptions options;
  Settings settings;
  declare(settings, options);
  read_config(file, settings);
}

template <formats::GeoFile (*Parse)(std::string_view)>
void read_as_track(const Path& file) {
  formats::route_of_track(Parse(formats::read_text(file, limits::kMebibyte)), {});
}

/// Only short routes are fitted, as kilometres would take up all the time.
void read_as_route(const Path& file) {
  constexpr double kReach = 20;
  const formats::RawRoute raw = formats::read_route_table(file, {});
  formats::best_reading(raw);
  for (const Waypoint& point : raw.points) {
    if (distance(point.pose.position, raw.points[0].pose.position) > kReach) return;
  }
  const Robot robot{.drive = raw.points.size() % 2 == 0 ? Drive::differential : Drive::ackermann};
  const std::vector<Waypoint> waypoints = read_route(file, robot, {}, ignore);
  for (const Waypoint& waypoint : waypoints) require(is_finite(waypoint.pose), "a finite route");
  Route(waypoints, 1).require_drivable_by(robot);
}

/// The first byte gives the tolerance and the robot, and each pair after it a step in centimetres.
void read_as_points_to_fit(const Path& file) {
  const std::string bytes = bytes_in(file).substr(0, 200);
  if (bytes.empty()) return;
  const route::FitOptions options{
      .tolerance = route::kLeastFitTolerance * std::pow(1.6, bytes[0] & 15),
      .least_radius = (bytes[0] & 16) != 0 ? 1.0 : 0.0};
  std::vector<Waypoint> points(1);
  for (std::size_t i = 1; i + 1 < bytes.size(); i += 2) {
    const auto step = [&bytes](std::size_t at) {
      return 0.01 * static_cast<std::int8_t>(bytes[at]);
    };
    points.push_back(
        {.pose = {points.back().pose.position + Vec2{.x = step(i), .y = step(i + 1)}}});
  }
  const route::Fit fit = route::fit_route(points, options);
  require(fit.deviation <= options.tolerance, "a fit within its tolerance");
  for (const Waypoint& waypoint : fit.waypoints) require(is_finite(waypoint.pose), "a finite fit");
  route::tight_turns(fit.waypoints, options.least_radius);
}

/// Whatever is accepted must come back from a flight recording as it was.
void read_as_fleet_message(const Path& file) {
  for (const auto topic : {formats::FleetTopic::order, formats::FleetTopic::instant_actions}) {
    const FleetNews news{
        .messages = {formats::parse_fleet_message(topic, bytes_in(file), "a", "1").message}};
    const std::string recorded = formats::news_json(news).str();
    try {
      require(formats::news_json(formats::parse_news(recorded)).str() == recorded,
              "the same message");
    } catch (const InputError&) {
      require(false, "a recording that can be read");
    }
  }
}

constexpr auto kTargets = std::to_array<Target>({
    {"bag-metadata", "bag/metadata.yaml", read_as_log},
    {"carmen", "log.clf", read_as_log},
    {"discs", "discs.csv", [](const Path& file) { formats::read_discs(file); }},
    {"fit", "steps", read_as_points_to_fit},
    {"fleet-message", "message.json", read_as_fleet_message},
    {"flight-step", "step", [](const Path& file) { formats::parse_flight_step(bytes_in(file)); }},
    {"flight-manifest", "flight/flight.json",
     [](const Path& file) { formats::read_flight_manifest(file.parent_path()); }},
    {"gpx", "route.gpx", read_as_track<formats::parse_gpx>},
    {"grid", "map.yaml", [](const Path& file) { formats::read_grid(file, ignore); }},
    {"image", "image", [](const Path& file) { formats::read_image(file); }},
    {"json-line", "line", read_as_link_line},
    {"json-route", "route.json", read_as_track<formats::parse_json_route>},
    {"kitti-calibration", "stereo/calib.txt", read_folder_as_log},
    {"kitti-scan", "scan.bin", read_as_cloud},
    {"map-blob", "blob", read_as_map_blob},
    {"mcap", "log.mcap", read_as_bag},
    {"message", "message", read_as_message},
    {"mission", "route.waypoints", read_as_track<formats::parse_mavlink_mission>},
    {"odometry-tum", "scans/odometry.tum", read_folder_as_log},
    {"pcd", "scan.pcd", read_as_cloud},
    {"ply", "scan.ply", read_as_cloud},
    {"robot", "robot.yaml", [](const Path& file) { read_robot(file); }},
    {"ros1-bag", "log.bag", read_as_bag},
    {"route-table", "route.csv", read_as_route},
    {"scenario", "scenario.yaml",
     [](const Path& file) { sim::read_scenario(Yaml::read(file), ignore); }},
    {"settings", "settings.yaml", read_as_settings},
    {"sqlite-bag", "log.db3", read_as_bag},
    {"times", "scans/times.txt", read_folder_as_log},
});

}  // namespace

std::span<const Target> targets() { return kTargets; }

}  // namespace retrace::fuzz
