#pragma once

#include "retrace/navigation/status.hpp"
#include "retrace/sim/result.hpp"
#include "retrace/sim/scoring/network_gauge.hpp"
#include "retrace/sim/simulator.hpp"

namespace retrace::sim {

/// Watches a drive, says when it is over, and measures it. The scenario must outlive it.
class Scorer {
 public:
  explicit Scorer(const Scenario& scenario);

  /// `status` and `command` answer the observation made at `truth`.
  const Sample& add(const Truth& truth, const Status& status, const Command& command);
  bool is_over() const { return is_over_; }
  Result result() const;

 private:
  std::optional<Outcome> judge(const Truth& truth, const Status& status,
                               const Command& command) const;
  Placement place(const Truth& truth);
  void count_stop(const Sample& sample);
  void note_detections(const Sample& sample, const Guidance& guidance);
  bool is_near_obstacle(const Sample& sample, bool moving_only) const;
  void measure(Encounter& encounter) const;

  const Scenario& scenario_;
  double length_;
  double time_allowed_;
  std::optional<Vec2> destination_;
  RouteGauge gauge_;
  NetworkGauge network_;
  Result result_;
  bool is_over_ = false;
  double distance_at_stop_ = 0;
};

}  // namespace retrace::sim
