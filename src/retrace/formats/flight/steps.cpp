#include "retrace/formats/flight/steps.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/text/json_cursor.hpp"

namespace retrace::formats {
namespace {

DriveState drive_state_named(std::string_view quoted) {
  for (int i = 0; i <= static_cast<int>(DriveState::arrived); ++i) {
    const auto state = static_cast<DriveState>(i);
    if (json_string(name_of(state)) == quoted) return state;
  }
  refuse("the answer has the unknown state {}", excerpt(quoted));
}

Command parse_flight_answer(JsonCursor& json) {
  Command command;
  json.members([&](std::string_view key) {
    if (key == "t") {
      command.t = json.number();
    } else if (key == "v") {
      command.speed = json.number();
    } else if (key == "w") {
      command.turn_rate = json.number();
    } else if (key == "steer") {
      command.steer = json.number();
    } else if (key == "state") {
      command.state = drive_state_named(json.raw_value());
    } else {
      json.skip_value();
    }
  });
  return command;
}

}  // namespace

std::string format_flight_step(const FlightStep& step) {
  const Observation& heard = step.observation;
  std::string line = step.is_usable ? format_observation(heard)
                                    : format_observation({.t = step.command.t,
                                                          .emergency_stop = heard.emergency_stop,
                                                          .deadman = heard.deadman});
  line.pop_back();
  if (!step.is_usable) line += R"(,"usable":false)";
  return line + R"(,"answer":)" + format_command(step.command, Drive::ackermann) + '}';
}

FlightStep parse_flight_step(std::string_view line) {
  FlightStep step{.observation = parse_observation(line)};
  bool has_answer = false;
  JsonCursor json(line);
  json.members([&](std::string_view key) {
    if (key == "answer") {
      step.command = parse_flight_answer(json);
      has_answer = true;
    } else if (key == "usable") {
      step.is_usable = json.boolean();
    } else {
      json.skip_value();
    }
  });
  if (!has_answer) refuse("the step has no answer");
  return step;
}

std::filesystem::path flight_segment(const std::filesystem::path& folder, std::size_t number) {
  return folder / fmt::format("{:06}.jsonl.zst", number);
}

}  // namespace retrace::formats
