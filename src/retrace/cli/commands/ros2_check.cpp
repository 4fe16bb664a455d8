#include <fmt/core.h>

#include "retrace/cli/commands/ros2.hpp"
#include "retrace/cli/support/arguments.hpp"
#include "retrace/cli/support/starting_files.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/calibrated_robot.hpp"
#include "retrace/formats/ros/motion.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/formats/text/json_writer.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/report/output_file.hpp"

namespace retrace::cli {
namespace {

struct CheckArguments {
  double seconds = 4;
  std::optional<std::filesystem::path> robot_file;
  std::optional<std::filesystem::path> config_file;
  std::optional<std::string> drive;
  SharedArguments shared;
};

struct Verdict {
  ros2::Checkup checkup;  ///< Under the settings that the user has when the check ends
  SettingValues proposed;
  std::string next;  ///< The one thing to do
};

std::string checkup_as_text(const Verdict& verdict) {
  const ros2::Checkup& checkup = verdict.checkup;
  std::string text;
  std::size_t width = 0;
  for (const ros2::TopicReport& topic : checkup.topics) width = std::max(width, topic.name.size());
  for (const ros2::TopicReport& topic : checkup.topics) {
    std::vector<std::string> facts{topic.type.substr(topic.type.rfind('/') + 1),
                                   topic.publishers > 0 ? topic.delivery : "no publisher"};
    if (topic.rate) facts.push_back(fmt::format("{:.1f} Hz", *topic.rate));
    if (!topic.frame.empty()) facts.push_back("frame " + topic.frame);
    if (topic.age) facts.push_back(fmt::format("stamps {:.3f} s old", *topic.age));
    if (topic.subscribers > 0) facts.push_back(fmt::format("{} listening", topic.subscribers));
    text += fmt::format("{:<{}}  {}\n", topic.name, width, formats::joined(facts, ", "));
  }
  if (!checkup.frames.empty()) text += "\nFrames: " + formats::joined(checkup.frames, " > ") + "\n";
  if (checkup.mount) {
    text +=
        fmt::format("Lidar:  {} in {}\n", ros::format_mount(*checkup.mount), checkup.robot_frame);
  }
  if (!checkup.frames.empty()) {
    text +=
        checkup.has_pose ? "Pose:   supplied\n" : "Pose:   none; only follow and goto need one\n";
  }
  for (const std::string& line : checkup.warnings) text += "Warning: " + line + "\n";
  for (const std::string& line : checkup.problems) text += "Problem: " + line + "\n";
  for (const auto& [name, value] : verdict.proposed)
    text += fmt::format("Setting: {}={}\n", name, value);
  if (checkup.problems.empty()) text += "The lidar is heard, and the base listens.\n";
  return text + "Next: " + verdict.next + "\n";
}

std::string checkup_as_json(const Verdict& verdict) {
  const ros2::Checkup& checkup = verdict.checkup;
  formats::JsonObject settings;
  for (const auto& [name, value] : verdict.proposed) settings.add(name, value);
  const auto topic_json = [](const ros2::TopicReport& topic) {
    return formats::JsonObject(4)
        .add("name", topic.name)
        .add("type", topic.type)
        .add("publishers", topic.publishers)
        .add("subscribers", topic.subscribers)
        .add("delivery", topic.delivery)
        .add("messages", topic.messages)
        .add("rate", topic.rate)
        .add("frame", topic.frame)
        .add("age", topic.age)
        .add("no_echo", topic.no_echo
                            ? std::optional<std::string>(formats::word_for(*topic.no_echo))
                            : std::nullopt);
  };
  return formats::indented_json(
      formats::JsonObject()
          .add("topics", formats::json_list(checkup.topics, topic_json))
          .add("frames", checkup.frames)
          .add("robot_frame", checkup.robot_frame)
          .add("mount", checkup.mount ? formats::Json{ros::format_mount(*checkup.mount)}
                                      : formats::json_null())
          .add("has_pose", checkup.has_pose)
          .add("warnings", checkup.warnings)
          .add("problems", checkup.problems)
          .add("settings", settings)
          .add("next", verdict.next)
          .str());
}

std::optional<Drive> drive_of(const CheckArguments& arguments) {
  if (!arguments.drive) return std::nullopt;
  if (!formats::is_one_of(*arguments.drive, {"differential", "ackermann"}))
    throw InputError(
        fmt::format("--drive is {}; it must be differential or ackermann", *arguments.drive));
  return arguments.drive == "ackermann" ? Drive::ackermann : Drive::differential;
}

/// `mended` is the robot under the proposed settings.
std::string next_step(const ros2::Checkup& mended, bool has_proposals,
                      const CheckArguments& arguments, const std::optional<RobotFile>& robot) {
  if (!mended.problems.empty()) return mended.problems.front();
  if (has_proposals && !arguments.config_file)
    return "check again with --write-config FILE, which writes those settings";
  if (!robot && !arguments.robot_file)
    return "check again with --write-robot FILE, or with your own as --robot";
  if (!mended.mount && !(robot && robot->states_mount))
    return "measure the lidar's mount for the robot file, since tf does not give it";
  if (!arguments.robot_file) return "teach a route";
  const bool is_guessed = !arguments.drive && mended.sign_of_a_car.empty();
  return fmt::format(
      "measure the robot for {}{}", arguments.robot_file->native(),
      is_guessed ? "; if it steers as a car, write that file anew with --drive ackermann" : "");
}

void run_ros2_check(const CheckArguments& arguments) {
  if (!(arguments.seconds >= 0.1 && arguments.seconds <= 600)) {
    throw InputError(fmt::format("--seconds is {}; it must be from 0.1 to 600", arguments.seconds));
  }
  const ros2::Options options = ros2_options(arguments.shared);
  const std::optional<Drive> drive = drive_of(arguments);
  const std::optional<RobotFile> robot =
      arguments.shared.robot ? std::optional(robot_of(arguments.shared)) : std::nullopt;
  ros2::Options plain = options;
  plain.remap.clear();
  const std::unique_ptr<ros2::Node> node = ros2::open_node(plain, "retrace_check");
  const ros2::Checkup given = ros2::check_robot(*node, options, arguments.seconds, robot);
  const SettingValues proposed = changed_settings(options, given.proposed);
  const ros2::Checkup mended =
      proposed.empty() ? given : ros2::check_robot(*node, given.proposed, arguments.seconds, robot);

  const Verdict verdict{arguments.config_file ? mended : given, proposed,
                        next_step(mended, !proposed.empty(), arguments, robot)};
  fmt::print("{}", arguments.shared.json ? checkup_as_json(verdict) : checkup_as_text(verdict));
  if (arguments.robot_file && !mended.frames.empty())
    report::write_file(*arguments.robot_file, starting_robot(mended, drive));
  if (arguments.config_file && mended.problems.empty())
    report::write_file(*arguments.config_file, starting_settings(given.proposed));
  if (!verdict.checkup.problems.empty()) throw JobError("the robot cannot be driven yet");
}

}  // namespace

void add_ros2_check(Parser& parent) {
  Parser command = parent.command("check", "Listen to a robot, and say what was found");
  CheckArguments& arguments = command.runs(run_ros2_check);
  command.option("--seconds", arguments.seconds, "How long to listen; 4");
  command.new_file("--write-robot", arguments.robot_file,
                   "Write a robot file to start from, if the lidar is heard");
  command.new_file("--write-config", arguments.config_file,
                   "Write the ROS 2 settings that the robot needs, and check it with those");
  command.option(
      "--drive", arguments.drive,
      "For that robot file: differential or ackermann; by default as the topics suggest");
  command.option("--robot", arguments.shared.robot, "A robot file to hold against what is heard");
  command.flag("--json", arguments.shared.json, "Print the findings as JSON");
  add_ros2_options(command, arguments.shared);
  add_setting_options(command, arguments.shared);
}

}  // namespace retrace::cli
