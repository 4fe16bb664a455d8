#include "retrace/lidar/localization/candidate.hpp"

#include "retrace/lidar/scans/registration.hpp"

namespace retrace::lidar {
namespace {

double slide_loss(std::span<const ScanSample> samples, SurfaceMap& submap,
                  const Registration& found) {
  if (found.weak_directions > 0) return -1;
  const Vec2 slide = 5 * submap.cell() * least_certain_direction(found.T_map_robot);
  const auto fit_after = [&](Vec2 shift) {
    return fit_of(samples, submap, found.T_map_robot.mean * Pose3::from_planar({shift}));
  };
  return found.fit - (fit_after(slide) + fit_after(-slide)) / 2;
}

}  // namespace

Candidate examine(const Witness& scan, PlaceViews& views, const Fix& rough,
                  const LidarOptions& options) {
  Candidate best;
  for (const ViewId id : views.searched_at(rough.vertex)) {
    if (id.slot && best.standing == Standing::plain) break;
    const std::shared_ptr<PlaceView> view = views.get(id);
    SurfaceMap& surfaces = view->surfaces();
    const Registration found =
        register_scan(scan.samples, surfaces, {.T_map_robot = rough.T_vertex_robot});
    Evidence evidence = weigh(scan, *view, found.T_map_robot.mean);
    if (id.slot && evidence.faults() >= best.evidence.faults()) break;
    const Standing standing =
        standing_of(evidence, options.least_fit, scan.planar, found.blur / surfaces.cell());
    best = {.fix = {rough.vertex, found.T_map_robot},
            .evidence = std::move(evidence),
            .standing = standing,
            .slide_loss = slide_loss(scan.samples, surfaces, found)};
  }
  return best;
}

Vec2 least_certain_direction(const UncertainPose& pose) {
  const Covariance& c = pose.covariance;
  return unit_vector(std::atan2(2 * c[1], c[0] - c[7]) / 2);
}

double offset_from_way(const PoseGraph& graph, const Fix& fix) {
  const Vec3 at = fix.T_vertex_robot.mean.position;
  const double half_spacing = graph.runs().front().sensor == Sensor::laser ? 1.2 : 2.7;
  return std::hypot(std::max(std::abs(at.x) - half_spacing, 0.0), at.y);
}

double way_between(const PoseGraph& graph, VertexId a, VertexId b) {
  const Vertex& first = graph.vertices()[a];
  const Vertex& second = graph.vertices()[b];
  return first.run == second.run ? std::abs(first.travelled - second.travelled)
                                 : first.travelled + second.travelled;
}

}  // namespace retrace::lidar
