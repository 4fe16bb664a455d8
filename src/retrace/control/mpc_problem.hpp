#pragma once

#include <array>
#include <vector>

#include "retrace/control/vehicle.hpp"
#include "retrace/core/machine.hpp"

namespace retrace {

/// x, y, yaw, speed, turn.
using MpcState = std::array<double, 5>;
/// The rates of change of speed and turn.
using MpcInput = std::array<double, 2>;

inline Pose2 pose_of(const MpcState& x) { return {{x[0], x[1]}, x[2]}; }

/// The offset of the robot's origin from a point, along a direction.
struct Axis {
  Vec2 point;
  Vec2 direction;

  double offset_of(Vec2 position) const { return dot(position - point, direction); }
};

/// What is asked of the state at the end of one step.
struct MpcStage {
  struct Weights {
    double along = 0;
    double across = 0;
    double yaw = 0;
    double speed = 0;
  };

  // The cost is the weighted sum of the squared errors from these.
  Axis along;
  Axis across;
  double yaw = 0;
  double speed = 0;
  Weights weights;

  // The origin stays within the corridor, and the whole body stays off the discs.
  Axis corridor;
  double least_offset = -1e9;
  double most_offset = 1e9;
  std::vector<Disc> keep_out;

  // What the ground does during the step.
  GroundDrift drift;
  double sideways = 0;  ///< To the left, m/s
  double pivot = 0;     ///< How far ahead of its origin the robot turns about, m

  /// Constraints 0 and 1 are the corridor's sides; the discs follow.
  std::size_t constraint_count() const { return 2 + keep_out.size(); }
};

/// A constraint holds where its value is at most zero. The gradient is by x, y and yaw.
struct MpcConstraint {
  double value = 0;
  std::array<double, 3> gradient{};
};

/// One optimal control problem.
///
/// The inputs are the actuators' rates of change. A first-order lag is inverted exactly by sending
/// `actuator + lead·rate`, so the lag appears only in that this command must be within its bounds.
struct MpcProblem {
  struct Bounds {
    double least = 0;  ///< Of the command
    double most = 0;
    double rate = 0;
  };
  /// The derivatives of the next x, y and yaw. The rest of the step is linear.
  struct Jacobian {
    std::array<MpcState, 3> by_state{};
    std::array<MpcInput, 3> by_input{};
  };

  const Vehicle* vehicle = nullptr;
  const Footprint* body = nullptr;
  double turn_gain = 1;
  double step = 0.2;  ///< s
  double lead = 0.2;  ///< s; at least `step`
  std::array<Bounds, 2> bounds;
  MpcInput input_weights{};
  MpcState initial{};
  std::vector<MpcStage> stages;

  MpcState advance(const MpcState& x, const MpcInput& u, Jacobian* jacobian = nullptr,
                   const MpcStage* stage = nullptr) const;
  double cost(const MpcStage& stage, const MpcState& x, const MpcInput& u) const;
  /// `heading` is the unit vector of the state's yaw.
  MpcConstraint constraint(const MpcStage& stage, std::size_t index, const MpcState& x,
                           Vec2 heading) const;
};

}  // namespace retrace
