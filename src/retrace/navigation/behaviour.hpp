#pragma once

#include <limits>
#include <optional>

#include "retrace/control/actuator_model.hpp"
#include "retrace/core/command.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/navigation/status.hpp"
#include "retrace/obstacles/sighting.hpp"

namespace retrace {

/// What the navigator knows of the robot's motion, beside the observation.
struct Tick {
  double t = 0;            ///< Never runs backwards or leaps, unlike the observation's own time
  double period = 0.1;     ///< The usual time between observations, for which a command will hold
  Actuators actuators;     ///< Estimated from the commands sent and the wheels' velocity
  bool was_held = false;   ///< The last command was stopped for a cause other than an obstacle
  DriveResponse response;  ///< As learned so far
  /// Where the commands on their way will have taken the robot when this step's begins to act.
  Outlook outlook;
  /// From a command to most of its effect, for stopping distances: never less than the file's, s.
  double reaction_time = 0;
  /// The turn that the commands should have brought about since the last step, before any veer,
  /// rad.
  double expected_turn = 0;
  /// The top speeds for what the sensors see. A faster command is slowed, which a plan should allow
  /// for.
  double forward_limit = std::numeric_limits<double>::infinity();
  double reverse_limit = std::numeric_limits<double>::infinity();
};

struct Proposal {
  Command command;
  /// From this observation's scan, if it has one. The safety monitor holds commands against it.
  std::optional<Sighting> sighting;
  /// The operator steers, so the command does not depend on where the robot believes it is.
  bool is_by_hand = false;
  /// Why the main sensor's frames give no sighting, where only the map can tell.
  std::string sensor_trouble;
};

/// One job of the navigator: teach, localize, repeat or follow.
class Behaviour {
 public:
  virtual ~Behaviour() = default;

  /// Updates `status`, which is kept from step to step. Every number of the observation is finite.
  virtual Proposal step(const Observation& observation, const Tick& tick, Status& status) = 0;

  /// False after a step that only watched, whose zero command needs no safety monitor.
  virtual bool drives() const = 0;

  /// The input has ended: saves whatever is unsaved.
  virtual void finish() {}

  /// Learns what the robot was really told, which the guard may have changed to a stop. That is
  /// after every step, and every answer to input that could not be used.
  virtual void note_sent(const Command& /*command*/, bool /*is_emergency*/, Status& /*status*/) {}
};

}  // namespace retrace
