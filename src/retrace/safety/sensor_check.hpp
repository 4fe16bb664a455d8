#pragma once

#include <set>

#include "retrace/safety/safety_monitor.hpp"
#include "retrace/safety/senses/motion_check.hpp"
#include "retrace/safety/senses/ranger.hpp"

namespace retrace::safety {

/// The first stage of a step. It takes out of each observation what is frozen or false, says how
/// each sensor is, and works out how fast the robot may go for what they see.
class SensorCheck {
 public:
  /// How far obstacles are looked for, m.
  struct Ranges {
    double cloud = 0;
    double camera = 0;
  };

  /// Throws InputError for a further sensor that cannot be.
  SensorCheck(Robot robot, const SafetyOptions& options, Ranges ranges);

  /// The observation to act on. The further sensors' sweeps are held back until the main sensor has
  /// a frame, so that every sighting is of all of them.
  Observation check(Observation observation, const Moment& now);

  // All of the last step.
  std::vector<SensorHealth> health() const;
  const Sight& sight() const { return sight_; }
  /// Why the robot must stand, whichever way it would go; empty if it need not.
  std::string fault() const;
  const Pose2& motion() const { return motion_.motion(); }
  /// The further sensors' sweeps that came with it and were held back.
  const std::vector<SensorData>& held_back() const { return held_back_; }

 private:
  struct Waiting {
    SensorData data;
    double t = 0;
  };

  void sort_frames(Observation& observation);
  void check_further(Observation& observation);
  void crawl_without_wheels();

  Robot robot_;
  SafetyOptions options_;
  Ranges ranges_;
  MotionCheck motion_;
  Reckoning reckoning_;
  std::vector<Ranger> rangers_;  ///< The main sensor, and then as in the robot file
  std::vector<Waiting> waiting_;
  std::vector<SensorData> held_back_;
  std::set<std::string> strangers_;  ///< Sensors that speak and are not used
  Sight sight_;
};

}  // namespace retrace::safety
