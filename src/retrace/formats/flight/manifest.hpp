#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "retrace/core/pose3.hpp"

// A flight recording is a folder:
//
//   flight.json         the manifest
//   inputs/             copies of the files that the drive began with
//   000001.jsonl.zst    the steps, one a line; a missing number is a gap

namespace retrace::formats {

/// Version 1 lists the points of a cloud, and version 2 packs them.
inline constexpr int kFlightFormatVersion = 2;

/// How a recorded drive was started.
struct FlightManifest {
  struct Argument {
    std::string name;  ///< As in "--robot"; empty for a positional one
    std::string value;
    bool is_input = false;  ///< The value is a path within the recording's folder
  };

  std::string program_version;
  std::string command;
  std::vector<Argument> arguments;
  Pose3 T_robot_sensor;  ///< As used, for it may have come from the link
};

/// Throws JobError.
void write_flight_manifest(const std::filesystem::path& folder, const FlightManifest& manifest);
/// Throws InputError for a missing, damaged or newer one.
FlightManifest read_flight_manifest(const std::filesystem::path& folder);

/// Copies a file, with those that belong to it, into the recording as its `number`th input, and
/// returns its path within `folder`. One that does not exist gets only the path. Throws JobError.
std::string copy_flight_input(const std::filesystem::path& input,
                              const std::filesystem::path& folder, std::size_t number);

}  // namespace retrace::formats
