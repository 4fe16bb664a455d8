#pragma once

#include <chrono>
#include <condition_variable>
#include <list>
#include <mutex>

#include "retrace/console/graph_changes.hpp"
#include "retrace/links/link.hpp"
#include "retrace/map/map.hpp"
#include "retrace/navigation/mission_state.hpp"

namespace retrace::console {

/// Seconds on a steady clock, from when this was first called.
double uptime();

/// Driving by hand ends this many seconds after the last word from its client.
inline constexpr double kDriveTimeout = 0.5;

/// One usable step.
struct Snapshot {
  double uptime = 0;
  Observation observation;
  Status status;
  std::size_t routes = 0;  ///< How often `status.mission->route` has changed
};

struct DeskView {
  std::shared_ptr<const Snapshot> step;  ///< The latest; null before the first
  Command command;                       ///< The latest, also in answer to unusable input
  bool console_stop = false;
  bool robot_stop = false;
  bool is_stop_restored = false;  ///< The console's stop is from before a restart
};

/// Where the operator meets the control loop. To the loop it is the robot's link, whose
/// observations also bring the operator's goals and stop, so a recording of them replays. The
/// other functions are for the server's threads. They share with the loop only a lock that is
/// held to hand things over, never while they compute or wait for a client.
class Desk final : public links::Link {
 public:
  /// `map` is the one that the navigator works on. It is read only from the loop's thread.
  Desk(links::Link& robot, const Map& map,
       std::chrono::milliseconds patience = std::chrono::seconds(5));

  std::optional<links::LinkInput> receive() override;
  void send(const Command& command, const Status& status) override;
  void show(const Observation& observation, const Status& status) override;
  links::LinkEnd end() const override { return robot_.end(); }

  /// No more steps will come, so nobody should wait for one.
  void close();

  DeskView view() const;
  /// Since the last call. They cover every view that was taken before.
  std::optional<GraphChanges> take_changes();

  /// Holds until it is released here, whatever the robot's own emergency stop does.
  void set_stop(bool is_engaged);
  void restore_stop();
  /// Those of the desk whose place it takes.
  void keep_stops(const DeskView& before);
  /// False, and no change, where the stop was pressed after the `uptime` that the operator saw.
  bool release(std::optional<double> as_of);
  void drive(Velocity velocity);

  // These wait for a step. If none comes within `patience` they throw JobError, and the request is
  // withdrawn: a goal must not surprise anyone when the robot comes back.

  /// How the goal stands after the step that took it. It is also withdrawn at the `uptime` `by`.
  GoalReport submit(const Goal& goal, std::optional<double> by = std::nullopt);
  /// Throws InputError where it is missing or damaged.
  Submap fetch_submap(VertexId vertex);

 private:
  template <typename Question, typename Answer>
  struct Errand {
    Question question;
    std::optional<Answer> answer;
    std::string fault;
  };
  template <typename Kind>
  using Errands = std::list<std::shared_ptr<Kind>>;
  using GoalErrand = Errand<Goal, GoalReport>;
  using SubmapErrand = Errand<VertexId, Submap>;

  struct Steering {
    Velocity velocity;
    double uptime = 0;
    std::optional<double> t;  ///< The robot's time when it was first passed on
  };

  template <typename Kind>
  auto await(Errands<Kind>& queue, Kind errand, std::chrono::duration<double> patience);
  void add_stop(Observation& observation);
  void add_goal(Observation& observation);
  void add_steering(Observation& observation);
  void read_one_submap();

  links::Link& robot_;
  const Map& map_;
  std::chrono::milliseconds patience_;

  mutable std::mutex mutex_;
  std::condition_variable answered_;
  DeskView view_;
  GraphWatcher watcher_;
  Errands<GoalErrand> goals_;
  Errands<SubmapErrand> submaps_;
  std::shared_ptr<GoalErrand> goal_in_step_;
  std::optional<Steering> steering_;
  std::uint32_t last_id_ = 0;
  bool stop_was_passed_ = false;
  bool stop_is_new_ = false;
  double stopped_at_ = 0;
  bool is_closed_ = false;
};

}  // namespace retrace::console
