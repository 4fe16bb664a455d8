#pragma once

#include <memory>
#include <span>

#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace::navigation {

struct GotoStep {
  const Tick& tick;
  Pose2 pose;
  const std::optional<Sighting>& sighting;
  std::span<const Vec2> waypoints;  ///< Those that are left; never empty
};

/// One way to drive towards waypoints. The behaviour decides when each has been reached.
class GotoPilot {
 public:
  virtual ~GotoPilot() = default;
  virtual Command step(const GotoStep& step, Guidance& guidance) = 0;
};

std::unique_ptr<GotoPilot> make_predictive_pilot(std::vector<Disc> known, const Robot& robot,
                                                 const NavigationOptions& options);
std::unique_ptr<GotoPilot> make_woah_pilot(std::vector<Disc> known, const Robot& robot,
                                           const NavigationOptions& options);

}  // namespace retrace::navigation
