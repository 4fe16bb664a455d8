#pragma once

#include <memory>
#include <string>
#include <vector>

#include "retrace/core/error.hpp"
#include "retrace/map/map.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/mission_state.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace {

/// From the `finish` of a mission that changed its map only by remembering, and cannot save that.
class ExperiencesLost : public JobError {
 public:
  explicit ExperiencesLost(const std::string& cause)
      : JobError("the drive's new experiences are not saved: " + cause) {}
};

/// Works through `goals`, and then those that observations bring, on `map`, which must outlive the
/// behaviour and may be empty. It keeps localizing between goals. A goal that cannot be met fails
/// with its reason in `Status::mission`, and cancels those queued behind it.
std::unique_ptr<Behaviour> make_mission(Map& map, const Robot& robot,
                                        const NavigationOptions& options,
                                        const std::vector<Goal>& goals = {});

/// The same on a map that may not change, so goals that would write to it fail.
std::unique_ptr<Behaviour> make_mission(const Map& map, const Robot& robot,
                                        const NavigationOptions& options,
                                        const std::vector<Goal>& goals = {});

/// The route that a repeat goal would take from `start` at time `t`. Throws InputError, with the
/// cause, where there is none. Closures go by `clock`, as in MissionState, or else by `t`.
NetworkRoute preview_route(const PoseGraph& graph, const Goal& repeat, Stance start, double t,
                           const Robot& robot, const NavigationOptions& options,
                           std::optional<double> clock = std::nullopt);

}  // namespace retrace
