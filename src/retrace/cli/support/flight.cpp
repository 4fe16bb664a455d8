#include "retrace/cli/support/flight.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/flight/manifest.hpp"
#include "retrace/links/flight.hpp"

namespace retrace::cli {
namespace {

constexpr double kFlightMegabytes = 2000;
constexpr std::uint64_t kManifestAllowance = 20'000;

/// These choose where results go, and a replay has its own.
bool is_about_output(const Invocation::Argument& argument) {
  constexpr std::array kNames{"--out", "--json", "--mcap", "--flight", "--flight-size"};
  return std::find(kNames.begin(), kNames.end(), argument.name) != kNames.end();
}

std::uint64_t bytes_under(const std::filesystem::path& path) {
  if (!is_directory(path)) return is_regular_file(path) ? file_size(path) : 0;
  std::uint64_t bytes = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(path)) {
    if (entry.is_regular_file()) bytes += entry.file_size();
  }
  return bytes;
}

}  // namespace

struct Flight::Begun {
  formats::FlightManifest manifest;
  std::uint64_t bytes_for_steps = 0;
  std::uint64_t bytes_for_inputs = 0;  ///< That come later
  bool has_link = false;
};

Flight::Flight() = default;

Flight::~Flight() {
  std::error_code left_behind;
  if (folder_ && begun_ && !begun_->has_link) remove_all(*folder_, left_behind);
}

void Flight::add_options(Parser& command) {
  command.new_file("--flight", folder_, "Record the drive into this new folder, for `replay`");
  command.option("--flight-size", megabytes_,
                 fmt::format("The most that it may hold, in MB; {} by default", kFlightMegabytes));
  command.before_run([this](const Invocation& invocation) { begin(invocation); });
}

void Flight::begin(const Invocation& invocation) {
  if (megabytes_ && !folder_) throw InputError("--flight-size needs --flight");
  if (!folder_) return;
  const double megabytes = megabytes_.value_or(kFlightMegabytes);
  if (!(megabytes >= 0.1 && megabytes <= 1e8)) {
    throw InputError(fmt::format("--flight-size is {}; it must be from 0.1 to 1e8 MB", megabytes));
  }
  const auto most = static_cast<std::uint64_t>(megabytes * 1e6);
  std::uint64_t input_bytes = 0;
  for (const Invocation::Argument& argument : invocation.arguments) {
    if (argument.is_path && !is_about_output(argument)) input_bytes += bytes_under(argument.value);
  }
  const auto require_room = [&](std::uint64_t bytes) {
    if (bytes <= most / 2) return;
    throw InputError(fmt::format(
        "the drive's files take {:.1f} MB, over half of the flight recording; raise --flight-size",
        static_cast<double>(bytes) / 1e6));
  };
  require_room(input_bytes);

  if (std::error_code error; !create_directories(*folder_, error)) {
    throw InputError(fmt::format("{}: cannot be created: {}", folder_->native(), error.message()));
  }
  begun_ = std::make_unique<Begun>();
  formats::FlightManifest& manifest = begun_->manifest;
  manifest = {.program_version = program_version(), .command = invocation.command};
  for (const Invocation::Argument& argument : invocation.arguments) {
    if (is_about_output(argument)) continue;
    const std::size_t number = manifest.arguments.size();
    manifest.arguments.push_back(
        {.name = argument.name,
         .value = argument.is_path ? formats::copy_flight_input(argument.value, *folder_, number)
                                   : argument.value,
         .is_input = argument.is_path});
  }
  const std::uint64_t copied = bytes_under(*folder_);
  require_room(copied);
  // A fleet may hand out maps during the drive.
  const bool is_in_fleet =
      std::ranges::count(invocation.arguments, "--fleet", &Invocation::Argument::name) > 0;
  begun_->bytes_for_inputs = is_in_fleet ? most / 2 - copied : 0;
  begun_->bytes_for_steps = most - copied - begun_->bytes_for_inputs - kManifestAllowance;
}

void Flight::add_beside(const std::string& option, const std::filesystem::path& input,
                        const std::filesystem::path& file) const {
  if (!begun_) return;
  const auto& arguments = begun_->manifest.arguments;
  const auto argument =
      std::ranges::find(arguments, option, &formats::FlightManifest::Argument::name);
  if (argument == arguments.end()) return;
  const std::filesystem::path copy = (checked(folder_) / argument->value).parent_path() /
                                     file.lexically_relative(input.parent_path() / "");
  std::error_code error;
  if (exists(copy, error)) return;
  const std::uint64_t bytes = bytes_under(file);
  create_directories(copy.parent_path(), error);
  if (bytes <= begun_->bytes_for_inputs && copy_file(file, copy, error)) {
    begun_->bytes_for_inputs -= bytes;
  } else {
    tell_user(fmt::format(
        "the flight recording has no room for {}, and will not replay beyond here", file.string()));
  }
}

std::unique_ptr<links::Link> Flight::record(std::unique_ptr<links::Link> link,
                                            const Pose3& T_robot_sensor) const {
  if (!begun_) return link;
  begun_->manifest.T_robot_sensor = T_robot_sensor;
  formats::write_flight_manifest(checked(folder_), begun_->manifest);
  begun_->has_link = true;
  return links::with_flight_recorder(std::move(link), checked(folder_), begun_->bytes_for_steps,
                                     tell_user);
}

}  // namespace retrace::cli
