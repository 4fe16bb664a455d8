#include "retrace/report/tally.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace retrace::report {

Moment Tally::add(const Observation& observation, const Status& status, const Command& command) {
  const Estimate& estimate = status.estimate;
  // Stamps may be a little out of order, and a clock that is set back must not stop the count.
  const double elapsed = observation.t - t_latest_.value_or(observation.t);
  if (elapsed >= 0 || elapsed < -5) t_latest_ = observation.t;
  duration_ += std::max(0.0, elapsed);

  if (observation.has_frame()) {
    if (!first_fix_ && estimate.state == Localization::localized) first_fix_ = frames();
    ++frames_.at(static_cast<std::size_t>(estimate.state));
  }
  greatest_blind_distance_ = std::max(greatest_blind_distance_, estimate.blind_distance);
  stops_.add(duration_, command);
  command_ = command;

  Moment moment{.t = duration_};
  if (observation.velocity) moment.speed = observation.velocity->speed;
  if (!estimate.T_map_robot) {
    position_.reset();
    counted_to_.reset();
    return moment;
  }
  moment.pose = estimate.T_map_robot->planar();
  const double step = position_ ? distance(*position_, moment.pose->position) : 0;
  add_distance(moment.pose->position);
  if (!observation.velocity && position_) moment.speed = smooth_speed(step, std::max(0.0, elapsed));
  position_ = moment.pose->position;
  if (status.guidance) {
    add_route_step(*status.guidance, step);
    moment.progress = status.guidance->progress;
    moment.lateral_error = status.guidance->lateral_error;
  }
  return moment;
}

// The estimate of a robot at rest wanders, which in an hour would add up to many metres.
void Tally::add_distance(Vec2 position) {
  constexpr double kStride = 0.08;
  uncounted_ = distance(counted_to_.value_or(position), position);
  if (counted_to_ && uncounted_ < kStride) return;
  distance_ += std::exchange(uncounted_, 0);
  counted_to_ = position;
}

double Tally::smooth_speed(double step, double elapsed) {
  // Loggers stamp scans in bursts, so that one step over its own time can be a hundred times off.
  constexpr double kMemory = 2;
  const double kept = std::exp(-elapsed / kMemory);
  recent_distance_ = kept * recent_distance_ + step;
  recent_time_ = kept * recent_time_ + elapsed;
  return recent_time_ > kMemory / 4 ? recent_distance_ / recent_time_ : kUnknown;
}

void Tally::add_route_step(const Guidance& guidance, double step) {
  progress_ = guidance.progress;
  route_length_ = guidance.route_length;
  guided_distance_ += step;
  lateral_squares_ += step * square(guidance.lateral_error);
  heading_squares_ += step * square(guidance.heading_error);
  greatest_deviation_ = std::fmax(greatest_deviation_, std::abs(guidance.lateral_error));
}

std::size_t Tally::frames() const {
  return std::accumulate(frames_.begin(), frames_.end(), std::size_t{0});
}

void Tally::add_totals(Summary& summary) const {
  summary.add_count("frames", "Frames", frames());
  summary.add({"duration", "Duration", "s", 1}, duration_);
  summary.add({"distance", "Distance", "m", 1}, distance_ > 0 ? distance_ + uncounted_ : 0);
}

void Tally::add_localization(Summary& summary) const {
  const auto localized = static_cast<double>(frames(Localization::localized));
  summary.add({"localized_percent", "Localized", "%", 1},
              100 * localized / static_cast<double>(frames()));
  summary.add({"first_fix", "First fix at frame"},
              first_fix_ ? static_cast<double>(*first_fix_) : kUnknown);
  summary.add_count("lost_frames", "Frames lost", frames(Localization::lost));
  summary.add({"greatest_blind_distance", "Longest dead reckoning", "m", 2},
              greatest_blind_distance_);
}

void Tally::add_driving(Summary& summary) const {
  summary.add_text("state", "Last state", std::string(name_of(command_.state)));
  summary.add_text("reason", "Reason", command_.reason);
  summary.add({"progress", "Progress", "m", 1}, progress_);
  summary.add({"route_length", "Route length", "m", 1}, route_length_);
  summary.add({"lateral_rmse", "Lateral RMSE", "m", 3},
              std::sqrt(lateral_squares_ / guided_distance_));
  summary.add({"heading_rmse", "Heading RMSE", "rad", 3},
              std::sqrt(heading_squares_ / guided_distance_));
  summary.add({"greatest_deviation", "Greatest deviation", "m", 2}, greatest_deviation_);
  summary.add_count("stops", "Stops", stops_.count());
  stops_.add_to(summary);
}

}  // namespace retrace::report
