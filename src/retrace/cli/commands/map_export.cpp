#include "retrace/cli/commands/map.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/formats/exports.hpp"
#include "retrace/formats/fleet/layout_file.hpp"
#include "retrace/formats/geo_json.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/map/display.hpp"
#include "retrace/map/narrows.hpp"
#include "retrace/navigation/perception/locator.hpp"
#include "retrace/report/output_file.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct ExportArguments {
  std::filesystem::path map;
  std::filesystem::path file;
  double spacing = 0.05;
  std::optional<int> teach;
  SharedArguments shared;
};

/// A route file holds one drive, and a network has one for each teach.
RunId chosen_run(const PoseGraph& graph, std::optional<int> number) {
  const std::vector<RunId> runs = map::taught_runs(graph);
  if (!number) return runs.back();
  if (*number < 1 || *number > std::ssize(runs)) {
    formats::refuse("--teach is {}; it must be from 1 to {}", *number, runs.size());
  }
  return runs[*number - 1];
}

formats::LayoutFile layout_of(const Map& map, const SharedArguments& shared) {
  const Robot robot = robot_of(shared).robot;
  const FleetOptions work = navigation_options(shared).fleet;
  const fleet::Options vehicle = fleet_options(shared);
  const map::SiteFrame frame(map, work.T_site_map, navigation::robot_in_taught_frame(map, robot));
  return formats::layout_file(
      map.graph(), frame, robot, map::narrows_for(map, robot),
      {work.map_id, work.map_version, vehicle.manufacturer + '.' + vehicle.series, unix_time()});
}

void run_export(const ExportArguments& arguments) {
  const std::string extension = formats::lowercase(arguments.file.extension().native());
  if (!formats::is_one_of(extension, {".csv", ".tum", ".pcd", ".geojson", ".lif", ".json"})) {
    formats::refuse(
        "{}: must end in .csv or .tum for the route, .pcd for the points, or .geojson or .lif for "
        "the network",
        arguments.file.native());
  }
  if (!(arguments.spacing >= 0.01 && arguments.spacing <= 10)) {
    formats::refuse("--spacing is {}; it must be from 0.01 to 10 m", arguments.spacing);
  }
  if (is_map_file(arguments.file))
    formats::refuse("{}: is a map, and would be lost", arguments.file.native());
  const std::unique_ptr<const Map> map = open_map(arguments.map);

  report::Page page;
  if (extension == ".pcd") {
    const std::vector<Vec3> points = map::map_points(*map, arguments.spacing);
    report::write_file(arguments.file, formats::points_pcd(points));
    page.summary.add_count("points", "Points", points.size());
  } else if (extension == ".lif" || extension == ".json") {
    const formats::LayoutFile layout = layout_of(*map, arguments.shared);
    report::write_file(arguments.file, layout.text);
    page.summary.add_count("nodes", "Nodes", layout.nodes);
    page.summary.add_count("edges", "Edges", layout.edges);
  } else if (extension == ".geojson") {
    const PoseGraph& graph = map->graph();
    if (!graph.anchor())
      formats::refuse("{}: has no place on Earth; see `retrace map anchor`",
                      arguments.map.native());
    report::write_file(arguments.file, formats::network_geojson(graph, map::relaxed_layout(graph)));
    page.summary.add_count("places", "Places", graph.places().size());
  } else {
    const std::vector<Pose3> poses =
        map::taught_path(*map, chosen_run(map->graph(), arguments.teach));
    report::write_file(arguments.file,
                       extension == ".csv" ? formats::route_csv(poses) : formats::route_tum(poses));
    page.summary.add_count("poses", "Poses", poses.size());
  }
  page.summary.add_text("file", "File", arguments.file.string());
  present(page, arguments.shared);
}

}  // namespace

void add_map_export(Parser& parent) {
  Parser command = parent.command("export", "Write a taught route, the network or the points");
  ExportArguments& arguments = command.runs(run_export);
  command.required("map", arguments.map, "The map");
  command.required("file", arguments.file,
                   "A .csv or .tum for a route, a .geojson for the network, a .lif or .json for a "
                   "fleet's layout, or a .pcd for the points");
  command.option("--teach", arguments.teach, "Whose route, from 1; by default the last teach's");
  command.option("--spacing", arguments.spacing, "Keep one point in each cube of this side, m");
  command.option("--robot", arguments.shared.robot, "A layout then has only the ways that it fits");
  add_setting_options(command, arguments.shared);
  command.flag("--json", arguments.shared.json, "Print the result as JSON");
}

}  // namespace retrace::cli
