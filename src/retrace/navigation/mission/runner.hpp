#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "retrace/navigation/mission/errand.hpp"
#include "retrace/navigation/mission/fleet/dispatch.hpp"
#include "retrace/navigation/mission/goal_queue.hpp"
#include "retrace/navigation/mission/hand_control.hpp"
#include "retrace/navigation/mission/hint_check.hpp"
#include "retrace/navigation/mission/site_clock.hpp"
#include "retrace/navigation/teach/teach_task.hpp"

namespace retrace::navigation {

/// The behaviour of `make_mission`: works through a queue of goals, and obeys the operator
/// meanwhile. runner.cpp holds its step, orders.cpp what each kind of goal does, and duties.cpp
/// what it does unasked: after a restart, by the clock and for the battery.
class MissionRunner final : public Behaviour {
 public:
  /// `writable` is the same map, or null where it may not change.
  MissionRunner(const Map& map, Map* writable, const Robot& robot, const NavigationOptions& options,
                const std::vector<Goal>& goals);

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override;
  bool drives() const override { return drives_; }
  void finish() override;
  void note_sent(const Command& command, bool is_emergency, Status& status) override;

 private:
  static Command no_goal() { return halt(DriveState::waiting, "there is no goal"); }

  Proposal work(const Observation& observation, const Tick& tick, Status& status,
                MissionState& state);
  Proposal await_first_frame(Status& status);
  Proposal attend(const Senses& senses, Status& status, MissionState& state);
  Proposal stand(const Senses& senses, Status& status, MissionState& state);
  Proposal drive_by_hand(const Senses& senses, bool is_teaching, Status& status);
  Proposal calibrate(const Senses& senses, Status& status, MissionState& state);
  void keep_place(const Senses& senses, Status& status, MissionState& state);
  void doubt_arrival(const Senses& senses);
  void describe(MissionState& state);

  bool is_paused() const { return agenda_->is_paused; }
  Command paused() const {
    const std::string& for_fleet = agenda_->fleet.pause;
    return halt(DriveState::waiting, for_fleet.empty() ? why_paused_ : for_fleet);
  }
  Commander commander(double t) const;
  void pause(std::string reason);
  void prepare_work();
  Command conclude_errand();
  void fail(const std::string& reason);
  /// What a teach has recorded stays.
  void abandon_work();
  void end_unsaved_teach();

  void take_all(const std::vector<Goal>& goals, double t);
  /// Throws InputError where it is refused.
  void take(const Goal& goal, double t);
  /// Returns a remark, for a goal that has ended with that.
  std::optional<std::string> obey(const Goal& goal, double t);
  void enqueue(Job job);
  void steer(const Goal& goal, double t);
  void direct_teach(const Goal& goal);
  void cancel(std::uint32_t id);
  void take_hint(const Goal& goal);
  std::string edit(Goal goal);
  void follow_rename(const Goal& rename);
  void schedule(const Goal& goal);
  void grant(const Goal& goal, double t);
  void take_answer(const Goal& goal);
  void require_body() const;
  Map& map_to_change();
  std::optional<Stance> stance();

  void take_up_agenda();
  void do_duties(double t);
  void end_late_jobs();
  void look_after_battery(double t);
  void look_for_stale_ways();

  Robot robot_;
  NavigationOptions options_;
  MapAccess access_;
  std::unique_ptr<Site> site_;  ///< Null until the kind of sensor is known
  std::shared_ptr<Agenda> agenda_;
  SiteClock clock_;
  Chronicle chronicle_;
  GoalQueue queue_;
  Battery battery_;
  Foresight foresight_;
  Gates gates_;
  HandControl hand_;
  HintCheck hint_;
  std::unique_ptr<Dispatch> dispatch_;  ///< Null outside a fleet
  std::vector<Goal> awaiting_clock_;    ///< Of those given at the start

  // The work on the active goal: one of these at most.
  std::unique_ptr<TeachTask> teach_;
  std::unique_ptr<Errand> errand_;
  std::unique_ptr<Behaviour> calibration_;

  std::string why_paused_ = "paused";
  Command idle_ = no_goal();
  std::optional<Pose2> residual_;  ///< While the robot stands where its last goal left it
  Pose3 since_arrival_;
  bool drives_ = true;
  bool has_edited_ = false;  ///< The operator has taught or labelled something
  std::string cut_teach_;    ///< Why the disk ended the last goal, if it did
  std::string last_answer_;  ///< The id of its action
  double next_battery_check_ = 0;
  std::optional<double> last_by_hand_;
  std::optional<double> stale_since_;  ///< When `stale_` was worked out; empty where that is due
  std::shared_ptr<const std::vector<StaleStretch>> stale_;
};

}  // namespace retrace::navigation
