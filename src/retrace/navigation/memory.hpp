#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "retrace/core/machine.hpp"
#include "retrace/core/pose2.hpp"

namespace retrace {

/// Half a metre of a taught way, as driven in one direction and facing one way.
struct GroundCell {
  std::uint32_t vertex = 0;
  std::uint16_t index = 0;  ///< From the vertex
  bool is_against_teach = false;
  bool turned_about = false;

  friend auto operator<=>(const GroundCell&, const GroundCell&) = default;
};

struct GroundLesson {
  GroundDrift drift;
  int passes = 0;
};

using GroundLessons = std::map<GroundCell, GroundLesson>;

/// Where the robot was last sure to be. It may have been moved since.
struct LastPlace {
  std::uint64_t map = 0;  ///< As the keys of `RobotMemory::ground`
  std::uint32_t vertex = 0;
  Pose2 T_vertex_robot;

  friend bool operator==(const LastPlace&, const LastPlace&) = default;
};

/// The last drive along one vertex's way.
struct Visit {
  double time = 0;  ///< By the site's clock
  double fit =
      1;  ///< How well what the robot saw there fitted the map, up to 1 where nothing has changed
};

struct Visits {
  double since = 0;  ///< When the robot first worked on this map
  std::map<std::uint32_t, Visit> ways;
};

/// What a robot has learned by driving, which is its own and not the site's. A navigator starts
/// from it and keeps it up to date, on the thread of its steps. `--state` holds it between runs.
struct RobotMemory {
  std::optional<DriveResponse> response;
  std::optional<SensorCalibration> sensors;
  std::map<std::uint64_t, GroundLessons>
      ground;  ///< For each map, by a number made from its first way
  std::optional<LastPlace> place;
  std::map<std::uint64_t, Visits> visits;  ///< For each map
  std::optional<double> charge_per_metre;
  bool is_stopped = false;  ///< The emergency stop is engaged, and a navigator starts so
};

}  // namespace retrace
