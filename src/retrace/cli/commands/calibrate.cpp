#include "retrace/navigation/calibrate.hpp"

#include <fmt/format.h>

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/log_arguments.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/run_loop.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/calibrated_robot.hpp"
#include "retrace/report/output_file.hpp"
#include "retrace/report/robot_table.hpp"

namespace retrace::cli {
namespace {

struct CalibrateArguments {
  std::optional<std::filesystem::path> log;
  std::optional<std::filesystem::path> write;
  LogOptions log_options;
  SharedArguments shared;
};

std::filesystem::path file_to_write(const CalibrateArguments& arguments) {
  if (arguments.write) return *arguments.write;
  std::filesystem::path path = checked(arguments.shared.robot);
  path.replace_extension(".calibrated.yaml");
  if (std::error_code unreadable; exists(path, unreadable)) {
    throw InputError(path.string() + " exists, and is not overwritten; name another with --write");
  }
  return path;
}

/// The table as lines, for the terminal.
void add_findings(report::Summary& summary, const report::Table& table) {
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const report::Quantity& name = table.row_names[i];
    const std::vector<double>& row = table.rows[i];
    summary.add_text(name.key, name.label,
                     fmt::format("{} ± {}{}{}", name.format(row[1]), name.format(row[2]),
                                 name.unit.empty() ? "" : " ", name.unit));
  }
}

void run_calibrate(const CalibrateArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  if (arguments.log.has_value() == shared.link.has_value()) {
    throw InputError("calibrate needs either a log or --link; see --help");
  }
  const std::filesystem::path path = file_to_write(arguments);
  report::OutputFile file(path);
  LogOptions log_options = arguments.log_options;
  log_options.command_topic = log_options.command_topic.value_or("");
  const std::unique_ptr<Log> log =
      arguments.log ? open_log_of_robot(*arguments.log, log_options, shared) : nullptr;
  const Robot robot = log ? robot_for_log(shared, *log) : robot_for_link(shared);
  const NavigationOptions options = driving_options(shared, robot);
  Navigator navigator((log ? make_calibrate_from_log : make_calibrate)(robot, options), robot,
                      options);
  RunLoop loop(shared, robot);
  loop.sketch_scans();
  if (arguments.log) {
    loop.read_log(navigator, *log, *arguments.log, "Calibrating");
  } else {
    loop.serve_link(navigator, open_link(shared, robot), RunLoop::Until::arrival);
  }

  const Status& learned = loop.learned();
  if (log && !learned.response) {
    throw InputError(checked(arguments.log).string() +
                     ": holds no commands; each line needs its `answer`");
  }
  const bool is_settled = learned.response && learned.response->is_settled();
  report::Page page = loop.conclude("Calibrating");
  if (!shared.json) add_findings(page.summary, report::robot_table(robot, learned));
  if (is_settled) {
    const bool has_camera = Yaml::read(checked(shared.robot)).find("camera").has_value();
    file.write(formats::calibrated_robot_file(robot, learned, has_camera ? "camera" : "lidar"));
    file.commit();
    page.summary.add_text("robot_file", "Corrected robot file", path.string());
  }
  present(page, shared);
  if (is_settled) return;
  throw JobError(
      log ? "the drive has too few starts and stops to tell the robot's timing"
          : "the robot moved too little to tell its timing; give it 4 m of free space ahead");
}

}  // namespace

void add_calibrate(Parser& program) {
  Parser command = program.command("calibrate", "Measure a robot, and write its corrected file");
  CalibrateArguments& arguments = command.runs(run_calibrate);
  SharedArguments& shared = arguments.shared;
  command.option("log", arguments.log, "A recorded drive with the commands in it");
  command.required("--robot", shared.robot, "The robot's YAML file, as a first guess");
  command.new_file("--write", arguments.write,
                   "The corrected file; by default NAME.calibrated.yaml");
  command.option("--link", shared.link,
                 "Drive a small pattern instead of reading a log: stdio or ros2");
  command.option("--speed", shared.speed, "The pattern's top speed, m/s");
  command.option("--margin", shared.margin, "The gap to keep between body and obstacle, m");
  add_ros2_options(command, shared);
  shared.flight.add_options(command);
  shared.state.add_option(command);
  add_setting_options(command, shared);
  add_recording_options(command, shared);
  add_log_options(command, arguments.log_options);
  command.option("--command-topic", arguments.log_options.command_topic,
                 "A bag's topic that the base obeys");
}

}  // namespace retrace::cli
