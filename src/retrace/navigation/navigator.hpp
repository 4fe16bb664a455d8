#pragma once

#include <memory>
#include <string>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace {

/// The whole robot: observations in, commands out. The same observations and options give the
/// same commands, whether they come from a log, a link or the simulator.
class Navigator {
 public:
  Navigator(std::unique_ptr<Behaviour> behaviour, const Robot& robot,
            const NavigationOptions& options);

  Command step(const Observation& observation);
  /// The answer to input that could not be read: a stop, after which the drive goes on.
  Command reject(std::string reason);
  /// The input has ended: saves whatever is unsaved.
  void finish() { behaviour_->finish(); }

  const Status& status() const { return status_; }

 private:
  std::unique_ptr<Behaviour> behaviour_;
  Status status_;
  double t_ = 0;
};

}  // namespace retrace
