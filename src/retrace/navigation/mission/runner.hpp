#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "retrace/navigation/mission/goal_queue.hpp"
#include "retrace/navigation/mission/hand_control.hpp"
#include "retrace/navigation/mission/hint_check.hpp"
#include "retrace/navigation/repeat/repeat_task.hpp"
#include "retrace/navigation/teach/teach_task.hpp"

namespace retrace::navigation {

/// The behaviour of `make_mission`: works through a queue of goals, and obeys the operator
/// meanwhile. runner.cpp holds its step, and orders.cpp what each kind of goal does.
class MissionRunner final : public Behaviour {
 public:
  /// `writable` is the same map, or null where it may not change.
  MissionRunner(const Map& map, Map* writable, const Robot& robot, const NavigationOptions& options,
                const std::vector<Goal>& goals);

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override;
  bool drives() const override { return drives_; }
  void finish() override;

 private:
  static Command no_goal() { return halt(DriveState::waiting, "there is no goal"); }

  Proposal work(const Observation& observation, const Tick& tick, Status& status,
                MissionState& state);
  Proposal await_first_frame(Status& status);
  Proposal attend(const Senses& senses, Status& status, MissionState& state);
  Proposal stand(const Senses& senses, Status& status, MissionState& state);
  Proposal drive_by_hand(const Senses& senses, bool is_teaching, Status& status);

  bool is_busy() const { return teach_ || repeat_ || wait_left_; }
  void begin_next();
  Command conclude(Command last);
  void fail(const std::string& reason);
  /// What a teach has recorded stays.
  void abandon_work();
  void end_unsaved_teach();

  void take(const Goal& goal, double t);
  void obey(const Goal& goal, double t);
  void enqueue(const Goal& goal);
  void steer(const Goal& goal, double t);
  void direct_teach(const Goal& goal);
  void cancel(std::uint32_t id);
  void take_hint(const Goal& goal);
  void label(const Goal& goal);
  void require_body() const;
  PoseGraph& graph_to_change();
  Spot spot_of_robot();

  Robot robot_;
  NavigationOptions options_;
  MapAccess access_;
  std::unique_ptr<Site> site_;  ///< Null until the kind of sensor is known
  GoalQueue queue_;
  HandControl hand_;
  HintCheck hint_;

  // The work on the active goal: one of these at most.
  std::unique_ptr<TeachTask> teach_;
  std::unique_ptr<RepeatTask> repeat_;
  std::optional<double> wait_left_;

  bool is_paused_ = false;
  Command idle_ = no_goal();
  bool drives_ = true;
  bool has_edited_ = false;  ///< The operator has taught or labelled something
  std::string cut_teach_;    ///< Why the disk ended the last goal, if it did
};

}  // namespace retrace::navigation
