#include "retrace/formats/route_file.hpp"

#include "retrace/formats/file_kind.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/io/rotation.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/routes/geographic.hpp"
#include "retrace/formats/routes/headings.hpp"
#include "retrace/formats/routes/sources.hpp"
#include "retrace/formats/text/text_file.hpp"
#include "retrace/route/fit/fit.hpp"
#include "retrace/route/fit/turns.hpp"

namespace retrace {
namespace {

formats::RawRoute read_raw_route(const std::filesystem::path& path, const RouteFileOptions& options,
                                 const Notify& notify) {
  const formats::FileKind kind = formats::kind_of(path);
  if (formats::is_bag(kind)) return formats::read_bag_route(path, options, notify);
  if (options.topic)
    formats::refuse("{}: is {}; only bags have topics", path.native(), name_of(kind));
  if (kind == formats::FileKind::route_table) return formats::read_route_table(path, options);
  const auto parse = kind == formats::FileKind::gpx               ? formats::parse_gpx
                     : kind == formats::FileKind::json_route      ? formats::parse_json_route
                     : kind == formats::FileKind::mavlink_mission ? formats::parse_mavlink_mission
                                                                  : nullptr;
  if (parse == nullptr) formats::refuse("{}: is {}, not a route", path.native(), name_of(kind));
  const std::string text = formats::read_text(path, limits::kDocumentBytes);
  return formats::at_place(path.native(),
                           [&] { return formats::route_of_track(parse(text), options); });
}

/// The length from above. Throws InputError where no ground robot's route could look like this.
double checked_length(const std::vector<Waypoint>& points) {
  if (points.empty()) formats::refuse("holds no poses");
  if (points.size() > limits::kRoutePoints)
    formats::refuse("has more than the limit of {} poses", limits::kRoutePoints);
  double length = 0;
  double lowest = points[0].z;
  double highest = lowest;
  for (std::size_t i = 1; i < points.size(); ++i) {
    length += distance(points[i - 1].pose.position, points[i].pose.position);
    if (length > limits::kRouteMetres) {
      formats::refuse("by pose {} the route is longer than the limit of {} km", i + 1,
                      limits::kRouteMetres / 1000);
    }
    lowest = std::min(lowest, points[i].z);
    highest = std::max(highest, points[i].z);
  }
  if (highest - lowest > length + 1) {
    formats::refuse("rises {:.1f} m over {:.1f} m of ground; z must point up", highest - lowest,
                    length);
  }
  return length;
}

/// Gives the points their yaw, and returns true, where the file's headings can be believed.
bool adopt_headings(formats::RawRoute& raw, const Notify& tell) {
  if (raw.readings.empty()) return false;
  const formats::HeadingReading* reading = formats::best_reading(raw);
  if (reading == nullptr) {
    tell("its headings disagree with the direction of travel, and are not used");
    return false;
  }

  if (!reading->remark.empty()) tell(reading->remark);
  if (const double share = formats::agreement_of(raw.points, reading->yaws).reversing_share;
      share > 0.5) {
    tell(fmt::format("by its headings, {:.0f} % of it is driven in reverse", 100 * share));
  }
  for (std::size_t i = 0; i < raw.points.size(); ++i)
    raw.points[i].pose.yaw = wrap_angle(reading->yaws[i]);
  return true;
}

void report_tight_turns(const std::vector<Waypoint>& route, const Robot& robot,
                        const Notify& tell) {
  constexpr std::size_t kListed = 3;
  const std::vector<route::TightTurn> turns = route::tight_turns(route, robot.least_turn_radius());
  for (std::size_t i = 0; i < std::min(turns.size(), kListed); ++i) {
    const route::TightTurn& turn = turns[i];
    tell(fmt::format(
        "at ({:.2f}, {:.2f}), {:.1f} m along, a turn of radius {:.2f} m is too tight for the "
        "robot's {:.2f} m",
        turn.place.x, turn.place.y, turn.along, turn.radius, robot.least_turn_radius()));
  }
  if (turns.size() > kListed)
    tell(fmt::format("{} wider turns are too tight as well", turns.size() - kListed));
}

RouteFile drivable_route(formats::RawRoute raw, double length, const Robot& robot,
                         const RouteFileOptions& options, const Notify& tell) {
  RouteFile file{.format = raw.format, .poses = raw.points.size(), .length = length};
  for (const std::string& remark : raw.remarks) tell(remark);

  constexpr double kMostNoise = 0.02;
  const bool has_yaw = adopt_headings(raw, tell);
  if (has_yaw && !options.tolerance && route::noise_of(raw.points) <= kMostNoise) {
    file.waypoints = std::move(raw.points);
  } else {
    const double radius = robot.least_turn_radius();
    const double tolerance = options.tolerance.value_or(
        std::max(raw.least_tolerance, route::usual_tolerance(raw.points, radius)));
    route::Fit fit = route::fit_route(
        raw.points, {.tolerance = tolerance, .least_radius = radius, .has_yaw = has_yaw});
    if (file.poses > 2) {
      tell(fmt::format(
          "fitted a curve within {:.2f} m of its {} points (--route-tolerance {:.2f}){}",
          fit.deviation, file.poses, tolerance,
          fit.spot_turns > 0 ? fmt::format("; turns on the spot: {}", fit.spot_turns) : ""));
    }
    file.deviation = fit.deviation;
    file.waypoints = std::move(fit.waypoints);
  }
  report_tight_turns(file.waypoints, robot, tell);
  return file;
}

}  // namespace

RouteFile read_route_file(const std::filesystem::path& path, const Robot& robot,
                          const RouteFileOptions& options, const Notify& notify) {
  if (options.tolerance && !(*options.tolerance >= route::kLeastFitTolerance &&
                             *options.tolerance <= route::kMostFitTolerance)) {
    formats::refuse("--route-tolerance is {}; it must be from {} to {} m", *options.tolerance,
                    route::kLeastFitTolerance, route::kMostFitTolerance);
  }
  const Notify tell = [&](const std::string& line) {
    notify(formats::printable(path.native() + ": " + line));
  };
  formats::RawRoute raw = read_raw_route(path, options, notify);
  const double length =
      formats::at_place(path.native(), [&] { return checked_length(raw.points); });
  return drivable_route(std::move(raw), length, robot, options, tell);
}

std::vector<Waypoint> route_from_poses(const std::vector<Pose3>& poses, const Robot& robot) {
  for (const Pose3& pose : poses) {
    if (!formats::is_within_limits(pose.position))
      formats::refuse("a pose is not finite, or too far away");
  }
  formats::RawRoute raw = formats::route_of_poses("poses", poses);
  const double length = checked_length(raw.points);
  return drivable_route(std::move(raw), length, robot, {}, [](const std::string&) {}).waypoints;
}

}  // namespace retrace
