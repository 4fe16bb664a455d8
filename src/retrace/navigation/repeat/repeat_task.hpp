#pragma once

#include <memory>

#include "retrace/navigation/repeat/journey.hpp"
#include "retrace/navigation/repeat/recovery.hpp"

namespace retrace::navigation {

/// The work on one repeat goal. Whatever throws InputError means that the goal cannot be met.
class RepeatTask {
 public:
  /// The site must outlive it. It may throw map::LateError.
  RepeatTask(Site& site, Goal repeat);
  RepeatTask(const RepeatTask&) = delete;
  RepeatTask& operator=(const RepeatTask&) = delete;

  /// From a scan to a command, which says `arrived` once the goal is met.
  Proposal step(const Observation& observation, const Tick& tick, Status& status,
                MissionState& state);
  /// A step of a paused mission, in which the robot only keeps its place on the map.
  Proposal pause(const Senses& senses, Status& status, MissionState& state);

 private:
  Location localize(const Senses& senses, Status& status);
  std::optional<Fix> keep_to_route(const Senses& senses, const Location& location,
                                   MissionState& state);
  void find_on_route(const Senses& senses, MissionState& state);
  std::optional<Sighting> changes(const Senses& senses, const Fix& fix);
  Command arrival(Command claim);
  Proposal recover(const Senses& senses, Command stop, Status& status);
  void remember(const Senses& senses, bool has_arrived);

  Site& site_;
  Goal goal_;
  NavigationOptions options_;
  TaughtRoute::Options shape_;
  std::unique_ptr<Journey> journey_;  ///< Null until the robot has been found
  Recovery recovery_;
  double next_checkpoint_ = 0;
};

}  // namespace retrace::navigation
