#include "retrace/formats/flight/steps.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/text/json_cursor.hpp"

namespace retrace::formats {
namespace {

DriveState drive_state_named(std::string_view quoted) {
  for (int i = 0; i <= static_cast<int>(DriveState::arrived); ++i) {
    const auto state = static_cast<DriveState>(i);
    if (json_of(name_of(state)).text == quoted) return state;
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

DiskTrouble parse_disk_trouble(JsonCursor& json) {
  DiskTrouble trouble;
  json.members([&](std::string_view key) {
    if (key == "first_late_read") {
      const double read = json.number();
      if (!(read >= 0 && read < 1e9)) refuse("first_late_read is {}; it must be a count", read);
      trouble.first_late_read = static_cast<std::size_t>(read);
    } else if (key == "write_fault") {
      trouble.write_fault = json.string();
    } else {
      json.skip_value();
    }
  });
  return trouble;
}

}  // namespace

std::string format_flight_step(const FlightStep& step) {
  const Observation& heard = step.observation;
  JsonObject line = step.is_usable ? observation_json(heard, PointForm::packed)
                                   : observation_json({.t = step.command.t,
                                                       .emergency_stop = heard.emergency_stop,
                                                       .deadman = heard.deadman})
                                         .add("usable", false);
  if (const auto& [late, fault] = step.disk; late || !fault.empty()) {
    line.add("disk", JsonObject().add_if("first_late_read", late).add("write_fault", fault));
  }
  line.add("answer", command_json(step.command, Drive::ackermann));
  return std::move(line).str();
}

FlightStep parse_flight_step(std::string_view line) {
  FlightStep step{.observation = parse_observation(line)};
  bool has_answer = false;
  JsonCursor json(line);
  json.members([&](std::string_view key) {
    if (key == "answer") {
      step.command = parse_flight_answer(json);
      has_answer = true;
    } else if (key == "disk") {
      step.disk = parse_disk_trouble(json);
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
