#pragma once

#include <array>

#include "retrace/core/observation.hpp"
#include "retrace/report/recording.hpp"
#include "retrace/report/stop_log.hpp"

namespace retrace::report {

/// Running totals of a drive as the navigator saw it, with no ground truth.
class Tally {
 public:
  /// Returns the step as a moment for a recording.
  Moment add(const Observation& observation, const Status& status, const Command& command);

  std::size_t frames() const;
  std::size_t frames(Localization state) const {
    return frames_.at(static_cast<std::size_t>(state));
  }

  /// Frames, duration and distance.
  void add_totals(Summary& summary) const;
  void add_localization(Summary& summary) const;
  void add_driving(Summary& summary) const;

 private:
  void add_distance(Vec2 position);
  double smooth_speed(double step, double elapsed);
  void add_route_step(const Guidance& guidance, double step);

  std::array<std::size_t, 5> frames_{};
  std::optional<std::size_t> first_fix_;
  std::optional<double> t_latest_;
  double duration_ = 0;
  std::optional<Vec2> position_;
  double distance_ = 0;
  std::optional<Vec2> counted_to_;
  double uncounted_ = 0;
  double recent_distance_ = 0;
  double recent_time_ = 0;
  double greatest_blind_distance_ = 0;

  Command command_;
  StopLog stops_;
  double progress_ = kUnknown;
  double route_length_ = kUnknown;
  double guided_distance_ = 0;
  double lateral_squares_ = 0;
  double heading_squares_ = 0;
  double greatest_deviation_ = kUnknown;
};

}  // namespace retrace::report
