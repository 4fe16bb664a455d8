#include "retrace/navigation/teach/teach_task.hpp"

#include <fmt/core.h>

#include "retrace/core/error.hpp"
#include "retrace/map/places.hpp"

namespace retrace::navigation {
namespace {

/// A teach cannot merge into its own last metres, where it would always find itself.
constexpr double kShortestLoop = 12;
/// Ways are searched this near to where odometry puts the robot, and further as it drifts.
constexpr double kMergeSearchRadius = 5;
constexpr double kMergeSearchDrift = 0.03;
constexpr double kMergeSearchPeriod = 0.5;
constexpr double kGoneFromWay = 4;
constexpr int kMatchesToVerify = 3;
constexpr double kSureOfJunction = 0.1;

}  // namespace

TeachTask::TeachTask(Site& site, const Goal& teach) : site_(site), merges_at_end_(teach.merges) {
  const std::vector<Run>& runs = site.map.graph().runs();
  if (!runs.empty() && (runs.front().T_robot_sensor == Pose3{}) !=
                           (site.perception->run().T_robot_sensor == Pose3{})) {
    throw InputError(
        "only one of the map and this teach knows the sensor's mount, so their paths would not be "
        "of the same point of the robot; give both the same --robot");
  }
  if (teach.merges) seek_merge(teach.targets);
}

Proposal TeachTask::step(const Moment& moment, bool /*is_paused*/, Status& status,
                         MissionState& state) {
  const bool is_first = !run_;
  if (is_first) {
    if (std::optional<Command> waiting = await_start(moment, status, state)) return {*waiting};
  }
  site_.perception->record(*run_, moment.observation.t);
  run_->checkpoint(moment.tick.t);
  if (merge_) look_for_merge(moment);

  const Stride& stride = moment.stride;
  const bool is_held = stride.is_matched || is_first;
  blind_distance_ = is_held ? 0 : blind_distance_ + length_of(stride.motion.mean);
  const Fix fix = run_->fix();
  status.estimate = {.state = Localization::teaching,
                     .T_map_robot = run_->pose(),
                     .position_sigma = fix.T_vertex_robot.position_sigma(),
                     .yaw_sigma = fix.T_vertex_robot.yaw_sigma(),
                     .blind_distance = blind_distance_};
  state.robot = {.vertex = fix.vertex, .T_vertex_robot = fix.T_vertex_robot, .stance = {spot()}};
  state.merge = merge_;
  const char* warning = "";
  if (stride.is_weak) warning = "the scene does not fix every direction here";
  if (stride.has_frame && !is_held) warning = "the scan does not match the ones before it";
  return {halt(DriveState::teaching, warning)};
}

Spot TeachTask::spot() const {
  const VertexId vertex = run_->fix().vertex;
  return {vertex, run_->travelled() - site_.map.graph().vertices()[vertex].travelled};
}

/// The state is `teaching` throughout, because it is the operator who drives.
std::optional<Command> TeachTask::await_start(const Moment& moment, Status& status,
                                              MissionState& state) {
  std::optional<Whereabouts> from;
  if (site_.map.graph().vertices().empty()) {
    status.estimate = {.state = Localization::teaching, .T_map_robot = Pose3{}};
    if (!moment.stride.is_usable) {
      return halt(DriveState::teaching, "waiting for a scan that shows something");
    }
  } else {
    site_.localize(status);
    site_.perception->settle();
    const Tracking& tracking = site_.perception->tracking();
    if (tracking.is_placed()) state.robot = from = site_.whereabouts();
    why_not_begun_.clear();
    if (!from) {
      why_not_begun_ = "the robot has not been found on the map: " + site_.halt_unplaced().reason;
    } else if (from->offset > site_.options.network.join_distance) {
      why_not_begun_ =
          fmt::format("the robot is {:.2f} m from a taught way, and must be within {} m",
                      from->offset, site_.options.network.join_distance);
    } else if (!tracking.is_matched() || !moment.stride.is_usable ||
               from->T_vertex_robot.position_sigma() > kSureOfJunction) {
      why_not_begun_ = "the robot's place on the map is not sure enough to branch from";
    }
    if (!why_not_begun_.empty())
      return halt(DriveState::teaching, "not recording yet: " + why_not_begun_);
  }
  run_.emplace(*site_.writable_map, site_.perception->run(), from);
  site_.perception->restart({});
  return std::nullopt;
}

void TeachTask::seek_merge(const std::vector<Target>& near) {
  if (near.size() > 1) throw InputError("a merge takes one place to look near");
  merge_near_.reset();
  if (!near.empty()) merge_near_ = map::spot_of(site_.map.graph(), near.front());
  merge_ = {.reason = "searching for a way to join"};
  next_search_ = 0;
  if (run_) site_.perception->restart({});
}

VertexId TeachTask::first_recent_vertex() const {
  const std::vector<Vertex>& vertices = site_.map.graph().vertices();
  VertexId first = run_->fix().vertex;
  while (first > 0 && vertices[first - 1].run == vertices[first].run &&
         vertices[first - 1].travelled > run_->travelled() - kShortestLoop) {
    --first;
  }
  return first;
}

SearchScope TeachTask::merge_scope() const {
  const std::vector<Vertex>& vertices = site_.map.graph().vertices();
  SearchScope scope{.only = std::vector<VertexId>{}, .limit = first_recent_vertex()};
  const Pose3& centre = merge_near_ ? vertices[merge_near_->vertex].T_map_vertex : run_->pose();
  const double radius =
      kMergeSearchRadius + (merge_near_ ? 0 : kMergeSearchDrift * run_->travelled());
  for (VertexId id = 0; id < scope.limit; ++id) {
    const Vec3 at = vertices[id].T_map_vertex.position;
    if (distance({at.x, at.y}, {centre.position.x, centre.position.y}) < radius) {
      scope.only->push_back(id);
    }
  }
  return scope;
}

void TeachTask::look_for_merge(const Moment& moment) {
  Perception& perception = *site_.perception;
  Tracking& tracking = perception.tracking();
  const bool has_strayed = merge_->candidate && merge_->candidate->offset > kGoneFromWay;
  if (has_strayed || (!tracking.is_placed() && !tracking.is_searching())) {
    merge_->candidate.reset();
    merge_->is_verified = false;
    matches_in_a_row_ = 0;
    if (moment.tick.t < next_search_ || !moment.stride.has_frame) return;
    next_search_ = moment.tick.t + kMergeSearchPeriod;
    perception.restart(merge_scope());
    if (tracking.scope().only->empty()) {
      merge_->reason = "no taught way is near";
      return;
    }
  }
  tracking.set_limit(first_recent_vertex());
  perception.localize();
  perception.settle();
  if (moment.stride.has_frame)
    matches_in_a_row_ = tracking.is_matched() ? matches_in_a_row_ + 1 : 0;
  if (tracking.is_placed())
    return judge_merge(site_.ways.beside(tracking.fix(), tracking.scope().limit));
  merge_ = {.reason = tracking.reason()};
}

void TeachTask::judge_merge(const Whereabouts& candidate) {
  const double allowed = site_.options.network.join_distance;
  const double turn = std::abs(std::remainder(candidate.turn, kPi));
  merge_ = {.candidate = candidate};
  if (candidate.offset > allowed) {
    merge_->reason =
        fmt::format("the robot is {:.2f} m from the taught way, and must be within {} m",
                    candidate.offset, allowed);
  } else if (site_.robot.is_car() && turn > kSmoothJunctionAngle) {
    merge_->reason = fmt::format("a car must be within {} rad of the way's heading, not {:.2f}",
                                 kSmoothJunctionAngle, turn);
  } else if (matches_in_a_row_ < kMatchesToVerify ||
             candidate.T_vertex_robot.position_sigma() > kSureOfJunction) {
    merge_->reason = "the match is not sure yet";
  }
  merge_->is_verified = merge_->reason.empty();
}

void TeachTask::confirm_merge() {
  if (!merge_) throw InputError("no merge has been asked for");
  if (!merge_->is_verified) throw InputError("the merge is not verified: " + merge_->reason);
  conclude(merge_->candidate);
}

std::optional<std::string> TeachTask::finish() {
  if (!run_) {
    is_done_ = true;
    return "nothing was taught: " + why_not_begun_;
  }
  const bool merges = merges_at_end_ && merge_->is_verified;
  conclude(merges ? merge_->candidate : std::nullopt);
  if (merges || !merges_at_end_) return std::nullopt;
  return "the teach is kept, but it was not merged: " + merge_->reason;
}

void TeachTask::conclude(const std::optional<Whereabouts>& into) {
  is_done_ = true;
  site_.perception->complete();
  run_->finish(into);
  site_.ways = WayFinder(site_.map, {});
  site_.perception->restart({});
  site_.perception->tracking().take(run_->fix());
}

}  // namespace retrace::navigation
