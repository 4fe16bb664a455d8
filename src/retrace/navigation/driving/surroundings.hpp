#pragma once

#include <optional>
#include <vector>

#include "retrace/obstacles/mover_tracker.hpp"
#include "retrace/obstacles/obstacle_field.hpp"
#include "retrace/obstacles/obstacle_memory.hpp"
#include "retrace/route/route.hpp"

namespace retrace::navigation {

/// The obstacles that matter to the stretch of route ahead, with taught ground trusted: what stood
/// beside the taught line keeps only the gap that the teach left it, so a narrow door never pushes
/// the robot off that line. Everything else gets the full margin.
class Surroundings {
 public:
  struct Allowance {
    double berth = 0;        ///< By how much new things are wider in the field for planning, m
    bool for_slopes = true;  ///< Otherwise what may be a slope counts as any other obstacle
    const Footprint* teacher = nullptr;  ///< As in Stretch
  };

  /// `reach` is how far ahead obstacles matter.
  Surroundings(Footprint body, double margin, double reach);

  void observe(const Sighting& sighting, const Pose2& pose, double t);
  /// Builds the field from what stands still, and from `more`.
  void arrange(const Pose2& pose, const Route& route, double progress,
               const std::vector<Disc>& more, Allowance allowance);

  std::vector<Mover> movers(double t) const { return tracker_.movers(t); }

  const ObstacleField& field() const { return field_; }
  const ObstacleField& field_to_plan_in() const { return widened_ ? *widened_ : field_; }
  /// What may be a slope, and is in neither of those.
  const ObstacleField& slopes() const { return slopes_; }
  /// The fixed obstacles that were not there during the teach.
  const std::vector<Vec2>& changes() const { return changes_; }
  /// Those of the last sighting, if that was fallible; null otherwise.
  const std::vector<Vec2>* changes_in_view() const { return in_view_ ? &*in_view_ : nullptr; }
  double distance_to_changes(const Pose2& pose) const;

 private:
  std::vector<Disc> with_taught_gaps(std::vector<Disc> taught, const Path& line,
                                     const Footprint* teacher) const;

  Footprint body_;
  double margin_;
  double reach_;
  obstacles::ObstacleMemory memory_;
  MoverTracker tracker_;
  ObstacleField field_;
  ObstacleField slopes_;
  std::optional<ObstacleField> widened_;
  std::vector<Vec2> changes_;
  std::optional<std::vector<Vec2>> in_view_;
};

}  // namespace retrace::navigation
