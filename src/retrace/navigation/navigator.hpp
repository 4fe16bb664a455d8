#pragma once

#include <memory>
#include <string>

#include "retrace/control/actuator_model.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"
#include "retrace/navigation/steady_clock.hpp"

namespace retrace {

/// The name of the first field that holds a number which no robot could report; null for none.
const char* unusable_field(const Observation& observation);

/// The whole robot: observations in, commands out. The same observations and options give the
/// same commands, whether they come from a log, a link or the simulator.
class Navigator {
 public:
  /// Throws InputError for a robot or an option outside its range.
  Navigator(std::unique_ptr<Behaviour> behaviour, const Robot& robot,
            const NavigationOptions& options);

  Navigator(Navigator&&) noexcept;
  Navigator& operator=(Navigator&&) noexcept;
  ~Navigator();

  Command step(const Observation& observation);
  /// The answer to input that could not be read: a stop, after which the drive goes on.
  Command reject(std::string reason);
  /// The input has ended: saves whatever is unsaved.
  void finish() { behaviour_->finish(); }

  const Status& status() const { return status_; }

 private:
  struct Machine;
  struct Watch;

  Command guard(Proposal proposal, const Observation& observation,
                std::optional<double> clock_jump);
  std::optional<Veto> review(const Observation& observation, const Proposal& proposal);
  Command explain_standing(Command command);
  Command send(Command command, bool is_held);

  std::unique_ptr<Behaviour> behaviour_;
  SteadyClock clock_;
  std::unique_ptr<Machine> machine_;
  std::unique_ptr<Watch> watch_;
  SafetyMonitor monitor_;
  std::shared_ptr<RobotMemory> memory_;  ///< May be null
  Status status_;
  double stamp_ = 0;
  bool was_held_ = false;
  double asked_at_ = 0;  ///< When the robot was last told to move, or was not `driving`
};

}  // namespace retrace
