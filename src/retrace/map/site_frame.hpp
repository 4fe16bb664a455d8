#pragma once

#include "retrace/map/layout.hpp"
#include "retrace/map/whereabouts.hpp"

namespace retrace::map {

/// Each teach closes its own loop, and moves none of those before it. So no merge shows as a gap,
/// and no position changes as the map grows.
Layout site_layout(const PoseGraph& graph);

/// The frame in which a fleet speaks of positions. The map must outlive it.
class SiteFrame {
 public:
  /// `T_taught_robot` is the robot's frame in the one whose path the teach recorded.
  SiteFrame(const Map& map, const Pose2& T_site_map, const Pose3& T_taught_robot = {});

  /// Whether the map has not grown since it was made.
  bool is_current() const {
    return layout_.size() == map_->graph().vertices().size() &&
           edges_ == map_->graph().edges().size();
  }
  /// Of a robot that stands there as the teach did.
  Pose2 pose_of(Spot spot) const;
  Pose2 pose_of(const Whereabouts& robot) const;
  Spot nearest(Vec2 point) const;
  /// Points on some passes, at most `spacing` apart along them.
  std::vector<Vec2> line_of(const std::vector<Pass>& passes, double spacing) const;

 private:
  const Map* map_;
  Pose3 T_taught_robot_;
  Layout layout_;
  std::size_t edges_;
};

}  // namespace retrace::map
