#include "retrace/sim/scoring/scorer.hpp"

#include <algorithm>
#include <array>

#include "retrace/navigation/mission_state.hpp"
#include "retrace/sim/routes.hpp"
#include "retrace/sim/scoring/encounters.hpp"

namespace retrace::sim {
namespace {

constexpr double kTippingAngle = 0.6;
constexpr double kGoalReach = 1;
constexpr double kDistanceBetweenStops = 0.25;
constexpr double kFaultAftermath = 3;
constexpr double kDetectionHorizon = 30;
constexpr double kDetectionTolerance = 0.25;

template <typename Counts>
Errors rmse_where(const std::vector<Sample>& samples, const Counts& counts) {
  double length = 0;
  Errors squares{.lateral = 0, .heading = 0};
  for (std::size_t i = 1; i < samples.size(); ++i) {
    if (!counts(samples[i])) continue;
    const double step = distance(samples[i - 1].pose.position, samples[i].pose.position);
    length += step;
    squares.lateral += step * square(samples[i].placement.lateral_error);
    squares.heading += step * square(samples[i].placement.heading_error);
  }
  return {.lateral = std::sqrt(squares.lateral / length),
          .heading = std::sqrt(squares.heading / length)};
}

double separation(const Sample& sample, const Encounter& encounter) {
  return std::abs(sample.placement.progress - encounter.progress);
}

double braking_distance(const Scenario& scenario) {
  const double speed = scenario.cruising_speed();
  return speed * (scenario.period + scenario.robot.reaction_time()) +
         square(speed) / (2 * scenario.robot.limits.accel);
}

}  // namespace

std::string_view name_of(Outcome outcome) {
  constexpr std::array kNames{"arrived", "missed the goal", "collided", "tipped over", "timed out"};
  return kNames.at(static_cast<std::size_t>(outcome));
}

Scorer::Scorer(const Scenario& scenario)
    : scenario_(scenario),
      length_(length_of(scenario.route)),
      time_allowed_(scenario.time_allowed()),
      destination_(scenario.destination()),
      gauge_(scenario.route) {
  if (!scenario.is_mission()) {
    result_.encounters = find_encounters(scenario);
    return;
  }
  result_.is_mission = true;
  network_.add(scenario.route);
  for (const Branch& branch : scenario.branches) network_.add(branch.route);
}

/// A mission chooses its own way, so its progress is the distance driven.
Placement Scorer::place(const Truth& truth) {
  if (!scenario_.is_mission()) return gauge_.place(truth.pose, truth.velocity.speed);
  Placement placement = network_.place(truth.pose);
  placement.progress = result_.distance;
  return placement;
}

const Sample& Scorer::add(const Truth& truth, const Status& status, const Command& command) {
  if (!result_.samples.empty()) {
    result_.distance += distance(result_.samples.back().pose.position, truth.pose.position);
  }
  const Sample& sample = result_.samples.emplace_back(Sample{.t = truth.t,
                                                             .pose = truth.pose,
                                                             .speed = truth.velocity.speed,
                                                             .placement = place(truth),
                                                             .clearance = truth.clearance,
                                                             .state = command.state});
  result_.time = truth.t;
  result_.end_error = destination_ ? distance(truth.pose.position, *destination_) : kUnmeasured;
  count_stop(sample);
  if (status.guidance) note_detections(sample, *status.guidance);
  if (const std::optional<Outcome> outcome = judge(truth, status, command)) {
    is_over_ = true;
    result_.outcome = *outcome;
    result_.reason = command.reason;
    if (!status.mission) return sample;
    for (const GoalReport& goal : status.mission->ended) {
      if (goal.stage == GoalStage::failed) result_.reason = goal.reason;
    }
  }
  return sample;
}

std::optional<Outcome> Scorer::judge(const Truth& truth, const Status& status,
                                     const Command& command) const {
  if (truth.clearance <= 0) return Outcome::collided;
  const auto [roll, pitch, yaw] = truth.T_world_robot.roll_pitch_yaw();
  if (std::hypot(roll, pitch) > kTippingAngle) return Outcome::tipped_over;
  const bool is_at_rest = std::abs(truth.velocity.speed) < 0.01;
  if (scenario_.is_mission()) {
    const auto is_to_come = [&](const TimedGoal& goal) { return goal.t > truth.t; };
    const bool is_over = is_at_rest && status.mission && status.mission->queue.empty() &&
                         truth.t >= scenario_.shift.duration &&
                         std::none_of(scenario_.goals.begin(), scenario_.goals.end(), is_to_come);
    const auto has_failed = [](const GoalReport& goal) { return goal.stage == GoalStage::failed; };
    if (is_over) {
      const std::vector<GoalReport>& ended = status.mission->ended;
      const bool is_elsewhere =
          command.state == DriveState::arrived && result_.end_error > kGoalReach;
      return is_elsewhere || std::any_of(ended.begin(), ended.end(), has_failed)
                 ? Outcome::missed_goal
                 : Outcome::arrived;
    }
  } else if (command.state == DriveState::arrived && is_at_rest) {
    if (scenario_.mode == Mode::calibrate) return Outcome::arrived;  // it has nowhere to get to
    const double left = length_ - result_.samples.back().placement.progress;
    return std::max(result_.end_error, left) <= kGoalReach ? Outcome::arrived
                                                           : Outcome::missed_goal;
  }
  if (truth.t >= time_allowed_) return Outcome::timed_out;
  return std::nullopt;
}

void Scorer::count_stop(const Sample& sample) {
  const bool is_held = sample.state != DriveState::driving && sample.state != DriveState::arrived;
  const std::size_t count = result_.samples.size();
  if (!is_held || count < 2 || result_.samples[count - 2].state != DriveState::driving) return;
  if (result_.distance < distance_at_stop_ + kDistanceBetweenStops) return;
  distance_at_stop_ = result_.distance;
  ++result_.stops;
  const auto explains = [&](const Fault& fault) {
    return fault.is_cause_to_stop() && sample.t >= fault.at &&
           sample.t < fault.at + fault.duration + kFaultAftermath;
  };
  if (std::none_of(scenario_.faults.begin(), scenario_.faults.end(), explains) &&
      !is_near_obstacle(sample, false)) {
    ++result_.false_stops;
  }
}

bool Scorer::is_near_obstacle(const Sample& sample, bool moving_only) const {
  return std::any_of(scenario_.obstacles.begin(), scenario_.obstacles.end(), [&](const Body& body) {
    return (body.moves() || !moving_only) && body.blocks(scenario_.robot.height) &&
           body.is_present(sample.t) &&
           body.shape.distance_to(sample.pose.position - body.travel(sample.t)) < kInteractionReach;
  });
}

void Scorer::note_detections(const Sample& sample, const Guidance& guidance) {
  const Pose2 T_world_route = sample.pose * guidance.T_route_robot.inverse();
  for (Encounter& encounter : result_.encounters) {
    const double ahead = encounter.progress - sample.placement.progress;
    if (!std::isnan(encounter.detected_at) || ahead < 0 || ahead > kDetectionHorizon) continue;
    const Body& body = scenario_.obstacles[encounter.obstacle];
    if (!body.is_present(sample.t)) continue;
    const Shape expected = T_world_route.inverse() * body.shape;
    const auto is_on_it = [&](Vec2 point) {
      return expected.distance_to(point) < kDetectionTolerance;
    };
    if (std::any_of(guidance.obstacles.begin(), guidance.obstacles.end(), is_on_it)) {
      encounter.detected_at = gap_between(body.shape, scenario_.robot.footprint, sample.pose);
    }
  }
}

void Scorer::measure(Encounter& encounter) const {
  const Body& body = scenario_.obstacles[encounter.obstacle];
  const auto is_near = [&](const Sample& sample) {
    return separation(sample, encounter) <= kInteractionReach;
  };
  encounter.rmse = rmse_where(result_.samples, is_near);
  for (const Sample& sample : result_.samples) {
    if (!is_near(sample) || !body.is_present(sample.t)) continue;
    encounter.passed = encounter.passed || sample.placement.progress > encounter.progress;
    encounter.clearance = std::fmin(
        encounter.clearance, gap_between(body.shape, scenario_.robot.footprint, sample.pose));
    // Where two obstacles stand close together, each answers for its own half of the way between.
    const auto is_nearer = [&](const Encounter& other) {
      return separation(sample, other) < separation(sample, encounter);
    };
    if (std::none_of(result_.encounters.begin(), result_.encounters.end(), is_nearer)) {
      encounter.deviation =
          std::fmax(encounter.deviation, std::abs(sample.placement.lateral_error));
    }
  }
}

Result Scorer::result() const {
  Result result = result_;
  const std::vector<Sample>& samples = result.samples;
  double turning = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Sample& sample = samples[i];
    if (i > 0) turning += std::abs(wrap_angle(sample.pose.yaw - samples[i - 1].pose.yaw));
    result.greatest_deviation =
        std::max(result.greatest_deviation, std::abs(sample.placement.lateral_error));
    if (sample.clearance < kGreatestClearance) {
      result.least_clearance = std::fmin(result.least_clearance, sample.clearance);
    }
  }
  result.mean_curvature = turning / result.distance;
  result.rmse = rmse_where(samples, [](const Sample&) { return true; });
  result.free_rmse = rmse_where(samples, [&](const Sample& sample) {
    const auto is_near = [&](const Encounter& encounter) {
      return separation(sample, encounter) <= kInteractionReach;
    };
    return std::none_of(result.encounters.begin(), result.encounters.end(), is_near) &&
           !is_near_obstacle(sample, !scenario_.is_mission());
  });

  double met = 0;
  double detected = 0;
  double beyond = 0;
  for (Encounter& encounter : result.encounters) {
    measure(encounter);
    if (std::isnan(encounter.clearance)) continue;
    ++met;
    if (encounter.detected_at >= braking_distance(scenario_)) ++detected;
    if (!encounter.passed || std::isnan(encounter.deviation)) continue;
    ++result.obstacles_passed;
    beyond += encounter.beyond_extent();
  }
  result.detection_recall = detected / met;
  result.mean_beyond_extent = beyond / static_cast<double>(result.obstacles_passed);
  return result;
}

}  // namespace retrace::sim
