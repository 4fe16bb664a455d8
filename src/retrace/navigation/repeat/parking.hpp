#pragma once

#include <optional>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/job_options.hpp"

namespace retrace::navigation {

/// The last centimetres to a place. The MPC stops within a few, so the robot measures what is left
/// while it rests, and takes that up in small moves: along its heading, and then on the spot.
class Parking {
 public:
  Parking(const Robot& robot, const JobOptions& options)
      : limits_(robot.limits),
        is_car_(robot.is_car()),
        distance_(options.station_distance),
        angle_(options.station_angle) {}

  /// From the robot's pose in the frame of the place. Empty once it is as near as it will get.
  std::optional<Command> step(const Pose2& residual, const Tick& tick);
  /// As last measured at rest.
  const Pose2& residual() const { return measured_; }

 private:
  struct Axis {
    int moves = 0;
    double vigour = 1;  ///< Rises where the wheels ignored a move
    double lead = 0;    ///< By how much earlier than the model says a move must end
  };
  struct Move {
    bool turns = false;
    double sign = 1;
    double to_go = 0;  ///< When it began
    double until = 0;
  };

  std::optional<Command> creep(const Move& move, const Pose2& residual, const Tick& tick) const;
  bool measure(const Pose2& residual, const Tick& tick);
  void learn_from(const Move& move);
  std::optional<Move> next_move(const Tick& tick);

  Limits limits_;
  bool is_car_;
  double distance_;
  double angle_;
  Axis along_;
  Axis turn_;
  std::optional<Move> move_;
  bool is_moving_ = false;
  bool is_over_ = false;
  std::optional<double> stopped_at_;
  int readings_ = 0;
  Pose2 measured_;
};

}  // namespace retrace::navigation
