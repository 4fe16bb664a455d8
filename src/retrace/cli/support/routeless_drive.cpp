#include "retrace/cli/support/routeless_drive.hpp"

#include "retrace/cli/support/run_loop.hpp"
#include "retrace/navigation/routeless/routeless.hpp"
#include "retrace/navigation/teach.hpp"
#include "retrace/report/teach_grade.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {

void add_routeless_options(Parser& command, RoutelessArguments& arguments) {
  SharedArguments& shared = arguments.shared;
  add_link_options(command, shared);
  command.option("--map", arguments.map, "Teach the drive into this map file");
  command.option("--speed", shared.speed, "The cruising speed, m/s");
  command.option("--margin", shared.margin, "The gap to keep between body and obstacle, m");
  add_setting_options(command, shared);
  add_recording_options(command, shared);
}

report::Page drive_without_route(std::unique_ptr<Behaviour> driver, const Robot& robot,
                                 const NavigationOptions& options,
                                 const RoutelessArguments& arguments, std::string title) {
  RunLoop loop(arguments.shared, robot);
  loop.sketch_scans();
  const std::unique_ptr<Map> map = arguments.map ? open_or_create_map(*arguments.map) : nullptr;
  if (map)
    driver = navigation::teach_while_driving(std::move(driver), make_teach(*map, robot, options));
  Navigator navigator(std::move(driver), robot, options);
  loop.serve_link(navigator);

  report::Page page = loop.conclude(std::move(title));
  loop.tally().add_driving(page.summary);
  if (arguments.map) {
    page.summary.add_count("vertices", "Vertices", map->graph().vertices().size());
    page.summary.add_text("map", "Map", arguments.map->string());
    report::add_teach_grade(page, *map);
  }
  return page;
}

}  // namespace retrace::cli
