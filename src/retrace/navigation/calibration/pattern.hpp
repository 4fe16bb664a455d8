#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "retrace/control/vehicle.hpp"
#include "retrace/navigation/behaviour.hpp"

namespace retrace::navigation {

/// The moves of a calibration. Sudden starts and stops show the timing, weaves and turns the gains
/// and the mount, and slow ramps the dead band. Each move is undone by driving it backwards.
class Pattern {
 public:
  Pattern(const Robot& robot, double cruising_speed, double margin);

  /// `sighting` is the latest. A move ends early where it runs out of room.
  Command step(const Tick& tick, const Sighting& sighting);
  /// The share of the moves' time that there was room for.
  double share_driven() const { return driven_ / planned_; }

 private:
  enum class Shape { step, weave, ramp };
  struct Move {
    Shape shape = Shape::step;
    Actuators most;
    double duration = 0;
    bool is_return = false;  ///< It undoes a move that lasted `duration`
  };

  static Actuators target_of(const Move& move, double t);
  bool has_room(const Tick& tick, Actuators target, const Sighting& sighting, bool is_return) const;
  void end_move(const Tick& tick);

  Robot robot_;
  std::unique_ptr<Vehicle> vehicle_;
  double margin_;
  std::deque<Move> moves_;
  double into_move_ = 0;
  double rest_until_ = 0;
  double planned_ = 0;
  double driven_ = 0;
};

}  // namespace retrace::navigation
