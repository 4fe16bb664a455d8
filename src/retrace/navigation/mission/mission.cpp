#include "retrace/navigation/mission.hpp"

#include <fmt/core.h>

#include <utility>

#include "retrace/core/error.hpp"
#include "retrace/lidar/scans/returns.hpp"
#include "retrace/map/places.hpp"
#include "retrace/navigation/mission/goal_queue.hpp"
#include "retrace/navigation/mission/hand_control.hpp"
#include "retrace/navigation/repeat/journey.hpp"
#include "retrace/navigation/repeat/repeat_task.hpp"
#include "retrace/navigation/teach/teach_task.hpp"

namespace retrace {
namespace {

constexpr double kLongestWait = 1e7;

/// Where a repeat is likeliest to find the robot, before it searches the whole map.
std::optional<VertexId> likely_start(const PoseGraph& graph, const std::vector<Goal>& goals) {
  if (graph.vertices().empty()) return std::nullopt;
  const bool returns = !goals.empty() && goals.front().targets == std::vector<Target>{{"start"}};
  const bool extends = !goals.empty() && goals.front().kind == GoalKind::teach;
  return map::spot_of(graph, {returns || extends ? "end" : "start"}).vertex;
}

class Mission final : public Behaviour {
 public:
  Mission(const Map& map, Map* writable, const Robot& robot, const NavigationOptions& options,
          const std::vector<Goal>& goals)
      : site_{.map = map,
              .writable_map = writable,
              .robot = robot,
              .options = options,
              .ways = WayFinder(map, navigation::robot_in_taught_frame(map, robot))},
        hand_(robot, options.safety.sensor_timeout) {
    if (!map.graph().vertices().empty()) {
      site_.perception =
          navigation::make_perception(navigation::taught_sensor(map), map, robot, options);
      site_.perception->restart({.hint = likely_start(map.graph(), goals)});
    }
    // What is wrong with the first goal is refused now, and not once the robot is found.
    for (const Goal& goal : goals) obey(queue_.numbered(goal), 0);
    if (site_.perception) begin_next();
  }

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    for (const Goal& goal : observation.goals) take(queue_.numbered(goal), tick.t);
    MissionState state{.is_paused = is_paused_};
    Proposal proposal = work(observation, tick, status, state);
    const bool is_watched = proposal.command.state == DriveState::teaching;
    drives_ = !is_watched || hand_.is_held(tick.t);
    if (hand_.is_held(tick.t) && site_.perception) {
      proposal = {
          .command = hand_.command(tick, is_watched ? DriveState::teaching : DriveState::driving),
          .sighting = site_.perception->solids(observation),
          .is_by_hand = true};
      if (!is_watched) proposal.command.reason = "driven by hand";
      status.guidance.reset();
      idle_ = halt(DriveState::waiting, kNoGoal);
    }
    queue_.describe(state);
    status.mission = std::make_shared<const MissionState>(std::move(state));
    return proposal;
  }

  bool drives() const override { return drives_; }

  void finish() override {
    const bool awaits_first_frame =
        !site_.perception && !queue_.is_empty() && queue_.activate()->kind == GoalKind::teach;
    if (awaits_first_frame) throw JobError("nothing was taught: no scan has come");
    if (navigation::TeachTask* teach = teaching()) {
      const Map& map = site_.map;
      if (!teach->has_begun() && !map.graph().vertices().empty()) {
        if (const auto cause = site_.sensor_check.mismatch(navigation::taught_sensor(map)))
          throw InputError(*cause);
      }
      const std::optional<std::string> failure = teach->finish();
      task_.reset();
      if (failure) throw JobError(*failure);
    }
    if (site_.writable_map != nullptr) site_.writable_map->commit();
  }

 private:
  static constexpr const char* kNoGoal = "there is no goal";

  Proposal work(const Observation& observation, const Tick& tick, Status& status,
                MissionState& state) {
    if (!site_.perception) {
      const std::optional<Sensor> sensor = lidar::sensor_of(observation);
      if (!sensor) return await_first_frame(status);
      site_.perception =
          navigation::make_perception(*sensor, site_.map, site_.robot, site_.options);
    }
    const navigation::Moment moment{observation, tick,
                                    site_.perception->sense(observation, tick.t)};
    site_.sensor_check.note(observation, moment.stride);
    try {
      if (!task_ && !wait_left_ && !is_paused_) begin_next();
      if (!task_) return stand(moment, status, state);
      Proposal proposal = task_->step(moment, is_paused_, status, state);
      if (task_->is_done()) conclude(proposal.command);
      return proposal;
    } catch (const InputError& error) {
      // An undrivable way or a damaged submap ends the goal, but the robot must be told to stop.
      if (navigation::TeachTask* teach = teaching()) teach->finish();
      fail(error.what());
      return {idle_};
    }
  }

  Proposal await_first_frame(Status& status) {
    const Goal* first = queue_.activate();
    if (first == nullptr || first->kind != GoalKind::teach) {
      return {halt(DriveState::waiting, "waiting for the first scan")};
    }
    status.estimate = {.state = Localization::teaching, .T_map_robot = Pose3{}};
    return {halt(DriveState::teaching, "waiting for the first scan")};
  }

  /// Between tasks the robot keeps its place on the map.
  Proposal stand(const navigation::Moment& moment, Status& status, MissionState& state) {
    if (idle_.state != DriveState::arrived) status.guidance.reset();
    if (wait_left_ && !is_paused_) *wait_left_ -= moment.tick.period;
    if (wait_left_ && *wait_left_ < moment.tick.period / 2) conclude(halt(DriveState::arrived, ""));
    if (site_.map.graph().vertices().empty()) {
      return {idle_.state == DriveState::stopped
                  ? idle_
                  : halt(DriveState::waiting, "the map is empty; teach a route first")};
    }
    site_.localize(status);
    site_.perception->settle();
    const bool is_placed = site_.perception->tracking().is_placed();
    if (is_placed) state.robot = site_.whereabouts();
    if (!is_placed && idle_.state != DriveState::stopped) return {site_.halt_unplaced()};
    if (is_paused_) return {halt(DriveState::waiting, "paused")};
    if (wait_left_)
      return {halt(DriveState::waiting, fmt::format("waiting for {:.0f} s", *wait_left_))};
    return {queue_.is_empty() ? idle_ : halt(DriveState::driving, "")};
  }

  void begin_next() {
    const Goal* goal = queue_.activate();
    if (goal == nullptr) return;
    idle_ = halt(DriveState::waiting, kNoGoal);
    if (goal->kind == GoalKind::wait) {
      wait_left_ = goal->seconds;
    } else if (goal->kind == GoalKind::teach) {
      task_ = std::make_unique<navigation::TeachTask>(site_, *goal);
    } else {
      task_ = navigation::make_repeat_task(site_, *goal);
      hand_.release();
    }
  }

  /// `arrived` is said only once the whole queue is done, as a client may then hang up.
  void conclude(Command& last) {
    task_.reset();
    wait_left_.reset();
    queue_.finish_first();
    if (last.state != DriveState::arrived) return;
    if (queue_.is_empty()) idle_ = last;
    if (!queue_.is_empty()) last.state = DriveState::driving;
  }
  void conclude(Command&& last) { conclude(last); }

  void fail(const std::string& reason) {
    task_.reset();
    wait_left_.reset();
    if (!queue_.is_empty()) queue_.fail_first(reason);
    idle_ = halt(DriveState::stopped, reason);
  }

  void take(const Goal& goal, double t) {
    try {
      obey(goal, t);
    } catch (const InputError& error) {
      queue_.note({goal, GoalStage::failed, error.what()});
    }
  }

  void obey(const Goal& goal, double t) {
    switch (goal.kind) {
      case GoalKind::teach:
      case GoalKind::repeat:
      case GoalKind::wait:
        return enqueue(goal);
      case GoalKind::steer:
        return steer(goal, t);
      case GoalKind::finish:
      case GoalKind::merge:
      case GoalKind::confirm:
        direct_teach(goal);
        break;
      case GoalKind::pause:
      case GoalKind::resume:
        is_paused_ = goal.kind == GoalKind::pause;
        hand_.release();
        break;
      case GoalKind::cancel:
        cancel(goal.cancels);
        break;
      case GoalKind::here:
        take_hint(goal);
        break;
      case GoalKind::name:
      case GoalKind::unname:
      case GoalKind::paint:
        label(goal);
        break;
    }
    queue_.note({goal, GoalStage::done});
  }

  void enqueue(const Goal& goal) {
    if (goal.kind == GoalKind::teach) writable_graph();
    if (goal.kind == GoalKind::wait && !(goal.seconds >= 0 && goal.seconds <= kLongestWait)) {
      throw InputError(
          fmt::format("seconds is {}; it must be from 0 to {}", goal.seconds, kLongestWait));
    }
    if (goal.kind == GoalKind::repeat) require_body();
    queue_.push(goal);
  }

  void steer(const Goal& goal, double t) {
    require_body();
    if (task_ && teaching() == nullptr && !is_paused_) {
      throw InputError("pause or cancel the repeat before driving by hand");
    }
    if (!std::isfinite(goal.speed.value_or(0) + goal.turn_rate))
      throw InputError("steering must be finite");
    hand_.wish({.speed = goal.speed.value_or(0), .turn_rate = goal.turn_rate}, t);
  }

  void require_body() const {
    if (site_.robot.footprint.is_point())
      throw InputError("driving needs a robot file with a footprint");
  }

  navigation::TeachTask* teaching() const {
    return dynamic_cast<navigation::TeachTask*>(task_.get());
  }

  void direct_teach(const Goal& goal) {
    navigation::TeachTask* teach = teaching();
    if (teach == nullptr) throw InputError("no teach is under way");
    if (goal.kind == GoalKind::merge) return teach->seek_merge(goal.targets);
    if (goal.kind == GoalKind::confirm) {
      teach->confirm_merge();
    } else if (const std::optional<std::string> failure = teach->finish()) {
      return fail(*failure);
    }
    conclude(halt(DriveState::teaching, ""));
  }

  /// What a cancelled teach has recorded stays, as it is in the file already.
  void cancel(std::uint32_t id) {
    const bool ends_task = id == 0 || queue_.is_active(id);
    queue_.cancel(id);
    if (!ends_task) return;
    if (navigation::TeachTask* teach = teaching()) teach->finish();
    task_.reset();
    wait_left_.reset();
    idle_ = halt(DriveState::waiting, kNoGoal);
  }

  void take_hint(const Goal& goal) {
    if (goal.targets.size() != 1) throw InputError("here needs one place");
    if (teaching() != nullptr && teaching()->has_begun()) throw InputError("a teach is under way");
    const Spot spot = map::spot_of(site_.map.graph(), goal.targets.front());
    const PoseGraph& graph = site_.map.graph();
    const bool is_nearer_next = graph.edge_after(spot.vertex) != nullptr &&
                                2 * spot.along > graph.length_after(spot.vertex);
    site_.perception->restart({.hint = spot.vertex + (is_nearer_next ? 1 : 0)});
  }

  PoseGraph& writable_graph() const {
    if (site_.writable_map == nullptr) throw InputError("the map is open for reading only");
    return site_.writable_map->graph();
  }

  void label(const Goal& goal) {
    PoseGraph& graph = writable_graph();
    if (goal.kind == GoalKind::paint) {
      map::paint_ways(graph, goal);
    } else if (goal.kind == GoalKind::unname) {
      map::unname_place(graph, goal.name);
    } else if (!goal.targets.empty()) {
      map::name_place(graph, goal.name, map::spot_of(graph, goal.targets.front()));
    } else {
      map::name_place(graph, goal.name, spot_of_robot());
    }
    site_.writable_map->commit();
  }

  Spot spot_of_robot() {
    if (teaching() != nullptr && teaching()->has_begun()) return teaching()->spot();
    if (!site_.perception || !site_.perception->tracking().is_placed()) {
      throw InputError("the robot has not been found on the map");
    }
    return site_.whereabouts().stance.spot;
  }

  navigation::Site site_;
  navigation::GoalQueue queue_;
  std::unique_ptr<navigation::Task> task_;
  std::optional<double> wait_left_;
  bool is_paused_ = false;
  navigation::HandControl hand_;
  Command idle_ = halt(DriveState::waiting, kNoGoal);
  bool drives_ = true;
};

}  // namespace

std::unique_ptr<Behaviour> make_mission(Map& map, const Robot& robot,
                                        const NavigationOptions& options,
                                        const std::vector<Goal>& goals) {
  return std::make_unique<Mission>(map, &map, robot, options, goals);
}

std::unique_ptr<Behaviour> make_mission(const Map& map, const Robot& robot,
                                        const NavigationOptions& options,
                                        const std::vector<Goal>& goals) {
  return std::make_unique<Mission>(map, nullptr, robot, options, goals);
}

NetworkRoute preview_route(const PoseGraph& graph, const Goal& repeat, Stance start, double t,
                           const Robot& robot, const NavigationOptions& options) {
  return plan_route(graph, navigation::route_request(
                               start, map::stops_of(graph, repeat, start.spot), t, robot, options));
}

}  // namespace retrace
