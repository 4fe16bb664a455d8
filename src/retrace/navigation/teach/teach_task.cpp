#include "retrace/navigation/teach/teach_task.hpp"

#include <fmt/format.h>

#include "retrace/core/error.hpp"
#include "retrace/map/edits.hpp"
#include "retrace/map/removal.hpp"

namespace retrace::navigation {

TeachTask::TeachTask(Site& site, const Goal& teach)
    : site_(site), merges_at_end_(teach.merges || teach.replaces), replaces_(teach.replaces) {
  const std::vector<Run>& runs = site.graph().runs();
  if (!runs.empty() &&
      (runs.front().T_robot_sensor == Pose3{}) != (site.run().T_robot_sensor == Pose3{})) {
    throw InputError(
        "only one of the map and this teach knows the sensor's mount, so their paths would not be "
        "of the same point of the robot; give both the same --robot");
  }
  if (replaces_ && !site.graph().has_ways()) throw InputError("the map has no way to replace");
  if (merges_at_end_) seek_merge(teach.targets);
}

Proposal TeachTask::step(const Senses& senses, Status& status, MissionState& state) {
  const bool is_first = !run_;
  if (is_first) {
    if (std::optional<Command> waiting = await_start(senses, status, state)) return {*waiting};
  }
  recorder_->add(senses);
  if (const std::optional<GnssFix>& gnss = senses.observation.gnss) run_->note_gnss(*gnss);
  run_->map().graph().set_calibration(run_->id(), site_.locator().calibration());
  run_->checkpoint(senses.tick.t);
  if (merge_) merge_->step(senses, *run_);

  const Stride& stride = senses.stride;
  const bool is_held = stride.is_matched || is_first;
  if (stride.has_frame) run_->note_frame(is_held, is_held && !stride.is_weak);
  blind_distance_ = is_held ? 0 : blind_distance_ + length_of(stride.motion.mean);
  const Fix fix = run_->fix();
  status.estimate = {.state = Localization::teaching,
                     .T_map_robot = run_->pose(),
                     .position_sigma = fix.T_vertex_robot.position_sigma(),
                     .yaw_sigma = fix.T_vertex_robot.yaw_sigma(),
                     .blind_distance = blind_distance_};
  state.robot = {.vertex = fix.vertex, .T_vertex_robot = fix.T_vertex_robot, .stance = {spot()}};
  if (merge_) state.merge = merge_->state();
  const char* warning = "";
  if (stride.is_weak) warning = "the scene does not fix every direction here";
  if (stride.has_frame && !is_held) warning = "the scan does not match the ones before it";
  return {halt(DriveState::teaching, warning)};
}

Spot TeachTask::spot() const {
  const VertexId vertex = run_->fix().vertex;
  return {vertex, run_->travelled() - site_.graph().vertices()[vertex].travelled};
}

Foothold TeachTask::foothold() const { return {spot(), run_->since_last_pose().planar()}; }

/// The state is `teaching` throughout, because it is the operator who drives.
std::optional<Command> TeachTask::await_start(const Senses& senses, Status& status,
                                              MissionState& state) {
  std::optional<Whereabouts> from;
  if (!site_.graph().has_ways()) {
    status.estimate = {.state = Localization::teaching, .T_map_robot = Pose3{}};
    if (!senses.stride.is_usable) {
      return halt(DriveState::teaching, "waiting for a scan that shows something");
    }
  } else {
    status.estimate = site_.locator().localize(senses).estimate;
    site_.locator().settle(senses);
    const Tracking& tracking = site_.tracking();
    if (tracking.is_placed()) state.robot = from = site_.whereabouts();
    why_not_begun_.clear();
    if (!from) {
      why_not_begun_ = "the robot has not been found on the map: " + site_.halt_unplaced().reason;
    } else if (from->offset > site_.options().network.join_distance) {
      why_not_begun_ =
          fmt::format("the robot is {:.2f} m from a taught way, and must be within {} m",
                      from->offset, site_.options().network.join_distance);
    } else if (!tracking.is_matched() || !senses.stride.is_usable ||
               from->T_vertex_robot.position_sigma() > kSureOfJunction) {
      why_not_begun_ = "the robot's place on the map is not sure enough to branch from";
    }
    if (!why_not_begun_.empty())
      return halt(DriveState::teaching, "not recording yet: " + why_not_begun_);
  }
  run_ = std::make_unique<map::RunWriter>(site_.access().writable(), site_.run(), from);
  if (const Footprint& body = site_.robot().footprint; !body.is_point())
    run_->map().graph().set_body(run_->id(), body);
  recorder_ = site_.teach_recorder(*run_);
  site_.restart({});
  return std::nullopt;
}

void TeachTask::seek_merge(const std::vector<Target>& near) {
  merge_ = std::make_unique<MergeSearch>(site_, near);
  if (run_) site_.restart({});
}

void TeachTask::call_off_merge() {
  if (replaces_) throw InputError("a teach that replaces a way must merge; finish or discard it");
  merges_at_end_ = false;
  merge_.reset();
}

std::optional<std::string> TeachTask::confirm_merge() {
  if (!merge_) throw InputError("no merge has been asked for");
  const MergeState& merge = merge_->state();
  if (!merge.is_verified) throw InputError("the merge is not verified: " + merge.reason);
  return conclude(merge.candidate);
}

std::optional<std::string> TeachTask::finish() {
  if (!run_) return "nothing was taught: " + why_not_begun_;
  const bool merges = merges_at_end_ && merge_->state().is_verified;
  std::optional<std::string> failure = conclude(merges ? merge_->state().candidate : std::nullopt);
  if (merges || !merges_at_end_) return failure;
  return "the teach is kept, but it was not merged: " + merge_->state().reason;
}

void TeachTask::discard() {
  if (run_) conclude(std::nullopt, true);
}

std::optional<std::string> TeachTask::conclude(const std::optional<Whereabouts>& into,
                                               bool discards) {
  recorder_->finish();
  run_->finish(into);
  Map& map = site_.access().writable();
  map::note_teach(map.graph());
  if (discards) apply_edit(map, {.kind = GoalKind::discard});
  std::optional<std::string> failure;
  try {
    if (replaces_ && into) map::replace_way(map);
  } catch (const InputError& error) {
    failure = std::string("the teach is kept, but it has replaced nothing: ") + error.what();
  }
  site_.access().save();
  site_.take_teach(run_->fix());
  return failure;
}

}  // namespace retrace::navigation
