#include "retrace/navigation/perception/further_source.hpp"

#include "retrace/lidar/terrain/sight.hpp"
#include "retrace/navigation/perception/locator.hpp"

namespace retrace::navigation {

void FurtherSource::forget_map() {
  detector_.reset();
  lanes_.clear();
}

void FurtherSource::add_changes(Sighting& sighting, const Observation& observation,
                                const Fix& fix) {
  lidar::add_further(sighting, observation, robot_, options_,
                     [&](const lidar::Returns& returns, bool is_in_plane) {
                       if (!is_in_plane) return against_lane(returns, fix);
                       if (!detector_)
                         detector_.emplace(map_, robot_,
                                           robot_in_taught_frame(map_.ungated(), robot_), options_);
                       return detector_->detect(returns, fix.vertex, fix.T_vertex_robot.mean, {});
                     });
}

void FurtherSource::add_solids(Sighting& sighting, const Observation& observation) const {
  lidar::add_further(sighting, observation, robot_, options_);
}

Sighting FurtherSource::against_lane(const lidar::Returns& returns, const Fix& fix) {
  constexpr int kLaneHops = 6;
  // A point is part of a new thing within two of these cells of the lane's, m.
  constexpr double kThingCell = 0.4;
  const std::shared_ptr<const map::SweptArea> lane = lanes_.get(fix.vertex, [&] {
    return map::swept_around(map_.ungated(), fix.vertex, kLaneHops, robot_.footprint,
                             robot_in_taught_frame(map_.ungated(), robot_));
  });
  Sighting sighting = lidar::solids_in(returns, robot_, options_);
  const PointTransform to_vertex(fix.T_vertex_robot.mean);
  const auto flat = [](const SolidPoint& point) {
    return to_point({point.position.x, point.position.y, 0});
  };
  lidar::VoxelGrid on_lane(kThingCell);
  for (const SolidPoint& point : sighting.points) {
    if (lane->covers(from_above(to_vertex(flat(point))), 0)) on_lane.add(flat(point));
  }
  for (SolidPoint& point : sighting.points) point.taught = on_lane.nearest(flat(point), 2) < 0;
  return sighting;
}

}  // namespace retrace::navigation
