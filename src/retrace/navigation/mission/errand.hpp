#pragma once

#include <memory>
#include <optional>
#include <string>

#include "retrace/navigation/agenda.hpp"
#include "retrace/navigation/mission/chronicle.hpp"
#include "retrace/navigation/mission/foresight.hpp"
#include "retrace/navigation/repeat/repeat_task.hpp"

namespace retrace::navigation {

/// The work on a repeat, a wait or a charge: its trips, and what it does between them. All that it
/// has achieved is in its job, so another errand can take over from there at any moment. Whatever
/// throws InputError means that the goal cannot be met.
class Errand {
 public:
  /// All of it must outlive the errand.
  struct Means {
    Site& site;
    Gates& gates;
    const Battery& battery;
    const Foresight& foresight;
    Agenda& agenda;
    Chronicle& chronicle;
  };

  /// It may throw map::LateError.
  Errand(const Means& means, Job& job);
  Errand(const Errand&) = delete;
  Errand& operator=(const Errand&) = delete;

  /// Takes up its next step, unless it is in one. It may throw map::LateError, and be called again.
  void prepare(double clock);
  bool is_on_trip() const { return trip_ != nullptr; }
  Proposal drive(const Observation& observation, const Tick& tick, Status& status,
                 MissionState& state);
  Proposal pause(const Senses& senses, Status& status, MissionState& state) {
    return trip_->pause(senses, status, state);
  }
  /// A step between trips. `state.robot` says where the robot is.
  Command stand(const Tick& tick, MissionState& state);

  bool is_done() const { return job_.progress.step >= step_count(); }
  /// Of one that is done: its last command, what the operator should know, and its last stop.
  const Command& last_command() const { return last_; }
  std::string remark() const;
  const std::optional<Pose2>& residual() const { return residual_; }
  /// The payload may be in the middle of an action.
  bool must_stay() const { return !trip_ && awaited_action(job_).has_value(); }
  /// The robot is being moved by hand, and may have to come back.
  void doubt_post() { must_check_post_ = !trip_ && job_.goal.kind != GoalKind::wait; }

  /// The action at which a job stands, if it does.
  static std::optional<ActionRequest> awaited_action(const Job& job);
  /// Ends that action. A `fault` is thrown as InputError, unless the action is optional.
  static void end_action(Job& job, const std::string& fault, Chronicle& chronicle);

 private:
  std::size_t step_count() const;
  const RouteStep& step_at(std::size_t index) const {
    return job_.steps[index % job_.steps.size()];
  }
  /// The end of the steps that are driven without a halt.
  std::size_t end_of_drive() const;
  void begin_trip(RepeatTask::TripMaker make_trip);
  Trip main_trip(const Whereabouts& robot);
  Trip whole_trip(const Whereabouts& robot) const;
  void leave_out_what_is_done(Trip& trip, const Whereabouts& robot);
  /// To where the route's present action is to be done, facing as it last said.
  Trip trip_to_post() const;
  void note_progress(MissionState& state);
  void end_trip();
  void advance_to(std::size_t step);
  Command await_charge(const Tick& tick);

  Means means_;
  Job& job_;
  std::unique_ptr<RepeatTask> trip_;
  bool is_side_trip_ = false;    ///< It only returns to the post, or turns there
  bool is_coming_back_ = false;  ///< To where the trip was left off
  bool must_check_post_ = false;
  bool must_return_ = false;
  std::size_t skipped_on_trip_ = 0;
  double clock_ = 0;
  std::optional<double> best_level_;  ///< While charging
  Command last_ = halt(DriveState::arrived, "");
  std::optional<Pose2> residual_;
};

}  // namespace retrace::navigation
