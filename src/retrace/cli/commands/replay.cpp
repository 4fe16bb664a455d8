#include <fmt/core.h>

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/arguments.hpp"
#include "retrace/cli/support/flight.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/flight/manifest.hpp"
#include "retrace/formats/io/temporary_file.hpp"
#include "retrace/links/flight.hpp"

namespace retrace::cli {
namespace {

struct ReplayArguments {
  std::filesystem::path recording;
  SharedArguments shared;
};

/// A recording, and a copy of its inputs for the recorded command to use and change.
class Replay {
 public:
  explicit Replay(const std::filesystem::path& recording)
      : manifest_(formats::read_flight_manifest(recording)), reader_(recording, tell_user) {
    create_directory(workplace_);
    if (exists(recording / "inputs")) {
      copy(recording / "inputs", workplace_ / "inputs", std::filesystem::copy_options::recursive);
    }
    under_way = this;
  }
  Replay(const Replay&) = delete;
  Replay& operator=(const Replay&) = delete;
  ~Replay() {
    under_way = nullptr;
    std::error_code left_behind;
    remove_all(workplace_, left_behind);
  }

  std::vector<std::string> command_line(const SharedArguments& outputs) const {
    std::vector<std::string> words{"retrace", manifest_.command};
    if (outputs.out) words.push_back("--out=" + outputs.out->native());
    if (outputs.mcap) words.push_back("--mcap=" + outputs.mcap->native());
    if (outputs.json) words.emplace_back("--json");
    // Only a command that drives takes this option, so a recording can start no other.
    words.emplace_back("--link=" + link_name());
    for (const auto& [name, value, is_input] : manifest_.arguments) {
      if (name == "--link") continue;
      const std::string given = is_input ? (workplace_ / value).native() : value;
      words.push_back(name.empty() ? given : fmt::format("{}={}", name, given));
    }
    return words;
  }

  std::unique_ptr<links::Link> open_link() { return links::open_replay_link(reader_, verdict_); }
  const formats::FlightManifest& manifest() const { return manifest_; }
  const links::ReplayVerdict& verdict() const { return verdict_; }

  static inline Replay* under_way = nullptr;

 private:
  std::string link_name() const {
    for (const formats::FlightManifest::Argument& argument : manifest_.arguments) {
      if (argument.name == "--link") return argument.value;
    }
    return "stdio";
  }

  formats::FlightManifest manifest_;
  formats::FlightReader reader_;
  links::ReplayVerdict verdict_;
  formats::TemporaryFile unique_name_;
  std::filesystem::path workplace_ = unique_name_.path().native() + ".d";
};

std::string in_words(const Command& command) {
  return fmt::format("{} at {} m/s and {} rad/s", name_of(command.state), command.speed,
                     command.turn_rate);
}

void run_replay(const ReplayArguments& arguments) {
  Replay replay(arguments.recording);
  if (replay.manifest().program_version != program_version()) {
    tell_user(fmt::format("the drive was recorded by Retrace {}, whose commands may differ",
                          replay.manifest().program_version));
  }
  const std::vector<std::string> words = replay.command_line(arguments.shared);
  std::vector<const char*> argv;
  argv.reserve(words.size());
  for (const std::string& word : words) argv.push_back(word.c_str());
  const int status = run_program(static_cast<int>(argv.size()), argv.data(), add_commands);

  // A drive that failed fails again, and is no less a faithful replay.
  const links::ReplayVerdict& verdict = replay.verdict();
  if (status != 0 && verdict.compared + verdict.past_gap == 0) {
    throw InputError(
        fmt::format("{}: the recorded command cannot be started", arguments.recording.native()));
  }
  if (verdict.past_gap > 0) {
    tell_user(fmt::format("{} steps follow a gap in the recording, and are not compared",
                          verdict.past_gap));
  }
  if (const auto& first = verdict.first_difference) {
    throw JobError(
        fmt::format("{} of {} commands differ; the first, step {} at t = {}, was {} and is now {}",
                    verdict.differing, verdict.compared, first->step, first->recorded.t,
                    in_words(first->recorded), in_words(first->replayed)));
  }
  if (verdict.compared == 0) throw JobError("no step could be compared");
  tell_user(fmt::format("all {} commands are as recorded", verdict.compared));
}

}  // namespace

std::unique_ptr<links::Link> replayed_link() {
  return Replay::under_way != nullptr ? Replay::under_way->open_link() : nullptr;
}

std::optional<Pose3> replayed_mount() {
  if (Replay::under_way == nullptr) return std::nullopt;
  return Replay::under_way->manifest().T_robot_sensor;
}

void add_replay(Parser& program) {
  Parser command = program.command("replay", "Run a flight recording again, and compare commands");
  ReplayArguments& arguments = command.runs(run_replay);
  command.required("recording", arguments.recording, "The folder that --flight wrote");
  add_recording_options(command, arguments.shared);
}

}  // namespace retrace::cli
