#include "retrace/navigation/mission/hint_check.hpp"

#include "retrace/core/error.hpp"
#include "retrace/map/clues.hpp"
#include "retrace/map/places.hpp"

namespace retrace::navigation {

void HintCheck::begin(const Goal& here, Site* site, GoalQueue& queue) {
  if (here.targets.size() != 1) throw InputError("here needs one place");
  if (site == nullptr) throw InputError("the map is empty; teach a route first");
  const Spot spot = map::spot_of(site->graph(), here.targets.front());
  const MeasuredPath path(site->access().map().path(spot.vertex));
  told_ = {.told = Fix{spot.vertex, {.mean = path.poses[path.index_at(spot.along)]}},
           .turned_about = here.turned_about};
  site->restart({.told = told_.told, .turned_about = here.turned_about});
  if (goal_) queue.note({*goal_, GoalStage::cancelled, "a later here has taken its place"});
  goal_ = here;
}

void HintCheck::follow(Site& site, GoalQueue& queue, MissionState& state) {
  if (!goal_) return;
  const Tracking& tracking = site.tracking();
  GoalReport report{*goal_, GoalStage::failed};
  if (state.robot) {
    const PoseGraph& graph = site.graph();
    const Fix fix{state.robot->vertex, state.robot->T_vertex_robot};
    if (map::is_as_told(graph, told_, fix)) {
      report.stage = GoalStage::done;
    } else {
      report.reason = "the robot has been found elsewhere: " + map::name_place_of(graph, fix);
    }
  } else if (tracking.has_searched_in_vain()) {
    report.reason = "that does not settle it: " + tracking.reason();
  } else {
    state.hint = {*goal_, GoalStage::active};
    return;
  }
  queue.note(std::move(report));
  goal_.reset();
}

}  // namespace retrace::navigation
