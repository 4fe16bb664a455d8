#include <algorithm>

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/log_arguments.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/route_arguments.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/formats/bag_contents.hpp"
#include "retrace/formats/cloud_file.hpp"
#include "retrace/formats/file_kind.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/obstacle_file.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/map/display.hpp"
#include "retrace/report/teach_grade.hpp"
#include "retrace/route/route.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

using report::Summary;

struct InspectArguments {
  std::filesystem::path file;
  LogOptions log_options;
  RouteFileOptions route_options;
  SharedArguments shared;
};

void begin_summary(Summary& summary, const char* kind, std::string_view format) {
  summary.add_text("kind", "Kind", kind);
  summary.add_text("format", "Format", std::string(format));
}

void add_use(Summary& summary, std::string use) { summary.add_text("use", "Use", std::move(use)); }

struct LogTally {
  std::size_t frames = 0;
  std::size_t points = 0;
  std::size_t disorders = 0;
  double first = HUGE_VAL;
  double last = -HUGE_VAL;
  double previous = -HUGE_VAL;
  bool has_clouds = false;
  bool has_images = false;
  bool has_point_times = false;
  bool has_gyro = false;
  std::optional<Vec2> position;
  double odometry_length = 0;

  void add(const Observation& observation) {
    has_gyro = has_gyro || observation.gyro;
    if (observation.odom) {
      odometry_length +=
          distance(position.value_or(observation.odom->position), observation.odom->position);
      position = observation.odom->position;
    }
    if (!observation.has_frame()) return;
    ++frames;
    if (observation.t < previous) ++disorders;
    previous = observation.t;
    first = std::min(first, observation.t);
    last = std::max(last, observation.t);
    const std::optional<PointCloud>& cloud = observation.cloud;
    if (cloud) points += cloud->points.size();
    if (!cloud && observation.scan) points += observation.scan->ranges.size();
    has_images = has_images || !observation.has_lidar();
    has_clouds = has_clouds || cloud;
    has_point_times = has_point_times || (cloud && !cloud->times.empty());
  }
};

void describe_log(const InspectArguments& arguments, formats::FileKind kind, const Notify& notify,
                  Summary& summary) {
  const std::unique_ptr<Log> log = open_log(arguments.file, arguments.log_options, notify);
  LogTally tally;
  ProgressBar bar("Reading");
  while (const std::optional<Observation> observation = log->next()) {
    tally.add(*observation);
    bar.show(log->progress());
  }
  begin_summary(summary, "log", name_of(kind));
  summary.add_count("frames", "Frames", tally.frames);
  summary.add({"duration", "Duration", "s", 1}, tally.last - tally.first);
  summary.add_text("sensor", "Sensor",
                   tally.has_images   ? "stereo images"
                   : tally.has_clouds ? "point clouds"
                                      : "laser scans");
  if (!tally.has_images) summary.add_count("points", "Mean points", tally.points / tally.frames);
  summary.add({"odometry_length", "Odometry", "m", 1},
              tally.position ? tally.odometry_length : NAN);
  summary.add_count("stamps_out_of_order", "Stamps out of order", tally.disorders);
  add_use(summary,
          fmt::format("teach and localize match its frames, {} wheel odometry, {} a gyro{}",
                      tally.position ? "with" : "without", tally.has_gyro ? "with" : "without",
                      tally.has_point_times ? ", and deskew them" : ""));
}

void describe_route(const InspectArguments& arguments, const Notify& notify, Summary& summary) {
  const Robot robot = robot_of(arguments.shared).robot;
  const RouteFile file = read_route_file(arguments.file, robot, arguments.route_options, notify);
  const Route route(file.waypoints, 0);
  const auto count_legs = [&route](bool (*test)(Motion)) {
    const auto passes = [test](const Route::Leg& leg) { return test(leg.motion); };
    return static_cast<std::size_t>(
        std::count_if(route.legs().begin(), route.legs().end(), passes));
  };
  begin_summary(summary, "route", file.format);
  summary.add_count("poses", "Poses", file.poses);
  summary.add({"length", "Length", "m", 1}, file.length);
  summary.add({"fit_deviation", "Fitted within", "m", 2}, file.deviation.value_or(NAN));
  summary.add_count("reversals", "Legs in reverse",
                    count_legs([](Motion m) { return m == Motion::reverse; }));
  summary.add_count("spot_turns", "Turns on the spot",
                    count_legs([](Motion m) { return is_turn(m); }));
  try {
    route.require_drivable_by(robot);
    add_use(summary,
            fmt::format("follow and plan take {}, with {} corridor",
                        file.deviation ? "a curve fitted to its points" : "its poses as they are",
                        file.waypoints[0].corridor ? "its widths as the" : "the usual"));
  } catch (const InputError& error) {
    add_use(summary, fmt::format("none for this robot: {}", error.what()));
  }
}

void describe_bag(const InspectArguments& arguments, formats::FileKind kind, const Notify& notify,
                  Summary& summary) {
  const formats::BagContents contents = formats::read_bag_contents(arguments.file, notify);
  if (!arguments.route_options.topic && (contents.has_sensor || arguments.log_options.lidar_topic ||
                                         arguments.log_options.left_topic)) {
    describe_log(arguments, kind, notify, summary);
  } else if (contents.has_route || arguments.route_options.topic) {
    describe_route(arguments, notify, summary);
  } else {
    begin_summary(summary, "log", name_of(kind));
    summary.add_count("frames", "Frames", 0);
    summary.add({"duration", "Duration", "s", 1}, contents.duration);
    add_use(summary, "none: it has no lidar scans, no odometry and no path");
  }
  for (const formats::BagContents::Topic& topic : contents.topics) {
    summary.add_text(topic.name, "Topic",
                     fmt::format("{} ({} of {})", topic.name, topic.messages, topic.type));
  }
}

void describe_grid(const std::filesystem::path& path, const Notify& notify, Summary& summary) {
  const OccupancyGrid grid = formats::read_grid(path, notify);
  const auto count = [&grid](Occupancy kind) {
    return static_cast<std::size_t>(std::count(grid.cells.begin(), grid.cells.end(), kind));
  };
  begin_summary(summary, "grid", "ROS grid map");
  summary.add({"width", "Width", "cells"}, grid.width);
  summary.add({"height", "Height", "cells"}, grid.height);
  summary.add({"resolution", "Resolution", "m", 3}, grid.resolution);
  summary.add({"origin_x", "Origin x", "m", 3}, grid.T_world_grid.position.x);
  summary.add({"origin_y", "Origin y", "m", 3}, grid.T_world_grid.position.y);
  summary.add({"origin_yaw", "Origin yaw", "rad", 3}, grid.T_world_grid.yaw);
  summary.add_count("occupied", "Occupied", count(Occupancy::occupied));
  summary.add_count("free", "Free", count(Occupancy::free));
  summary.add_count("unknown", "Unknown", count(Occupancy::unknown));
  add_use(summary, "obstacles for plan, or a world for sim");
}

void describe_discs(const std::filesystem::path& path, Summary& summary) {
  begin_summary(summary, "obstacles", "CSV of discs");
  summary.add_count("discs", "Discs", formats::read_discs(path).size());
  add_use(summary, "obstacles for plan");
}

void describe_cloud(const std::filesystem::path& path, Summary& summary) {
  const PointCloud cloud = formats::read_cloud(path, 0);
  const auto [first, last] = std::minmax_element(cloud.times.begin(), cloud.times.end());
  begin_summary(summary, "cloud", formats::lowercase(path.extension().native().substr(1)));
  summary.add_count("points", "Points with a return", cloud.points.size());
  summary.add({"duration", "Span of point times", "s", 4},
              cloud.times.empty() ? NAN : *last - *first);
  add_use(summary, "a folder of such scans is a log for teach and localize");
}

void describe_map(const std::filesystem::path& path, report::Page& page) {
  Summary& summary = page.summary;
  const std::unique_ptr<const Map> map = open_map(path);
  begin_summary(summary, "map", name_of(formats::FileKind::retrace_map));
  summary.add_count("vertices", "Vertices", map->graph().vertices().size());
  summary.add_count("edges", "Edges", map->graph().edges().size());
  summary.add_count("teaches", "Teaches", map::taught_runs(map->graph()).size());
  summary.add_count("places", "Named places", map->graph().places().size());
  summary.add_count("experiences", "Experiences", map->graph().experiences().size());
  summary.add({"length", "Taught length", "m", 1}, map::taught_length(*map));
  summary.add_count("bytes", "Bytes", file_size(path));
  report::add_teach_grade(page, *map);
  add_use(summary, "repeat drives it, localize places a log on it, and map export converts it");
}

void run_inspect(const InspectArguments& arguments) {
  // A bag is opened more than once, and its damage need be told only once.
  std::vector<std::string> notes;
  const Notify notify = [&notes](const std::string& line) {
    if (std::find(notes.begin(), notes.end(), line) != notes.end()) return;
    notes.push_back(line);
    tell_user(line);
  };
  const std::filesystem::path& path = arguments.file;
  const formats::FileKind kind =
      is_map_file(path) ? formats::FileKind::retrace_map : formats::kind_of(path);
  report::Page page;
  if (formats::is_bag(kind)) {
    describe_bag(arguments, kind, notify, page.summary);
  } else if (formats::is_log(kind)) {
    describe_log(arguments, kind, notify, page.summary);
  } else if (kind == formats::FileKind::cloud) {
    describe_cloud(path, page.summary);
  } else if (kind == formats::FileKind::retrace_map) {
    describe_map(path, page);
  } else if (kind == formats::FileKind::yaml || kind == formats::FileKind::image) {
    describe_grid(path, notify, page.summary);
  } else if (kind == formats::FileKind::route_table && formats::has_radius_column(path)) {
    describe_discs(path, page.summary);
  } else {
    describe_route(arguments, notify, page.summary);
  }
  present(page, arguments.shared);
}

}  // namespace

void add_inspect(Parser& program) {
  Parser command =
      program.command("inspect", "Say what a file holds, and what Retrace would do with it");
  InspectArguments& arguments = command.runs(run_inspect);
  command.required("file", arguments.file, "A log, route, grid map, point cloud or Retrace map");
  command.flag("--json", arguments.shared.json, "Print the result as JSON");
  command.option("--robot", arguments.shared.robot, "Check a route against this robot's YAML file");
  add_log_options(command, arguments.log_options);
  add_route_options(command, arguments.route_options);
}

}  // namespace retrace::cli
