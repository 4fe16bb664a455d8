#include "retrace/lidar/localizer.hpp"

#include <fmt/core.h>

#include <numeric>

namespace retrace {
namespace {

/// Keeping a fix takes less evidence than regaining one, and that less than moving it far.
constexpr double kFitToKeep = 0.35;
constexpr double kFitToRegain = 0.5;
constexpr double kFitToLeap = 0.7;
/// Where the robot is expected to be, a search settles for this much less.
constexpr double kBenefitOfTheDoubt = 0.1;
constexpr int kNearbyHops = 4;
/// Further than this from its vertex, the robot may have turned onto another pass of the map, m.
constexpr double kStrayDistance = 3.5;

}  // namespace

Localizer::Localizer(const Map& map, const LidarOptions& options,
                     std::optional<VertexId> likely_start)
    : map_(map), options_(options), likely_start_(likely_start) {}

bool Localizer::is_lost() const {
  return fix_ && (blind_distance_ > options_.blind_distance ||
                  !(fix_->T_vertex_robot.position_sigma() <= options_.largest_sigma));
}

void Localizer::step(const OdometryStep& odometry) {
  const bool was_lost = is_lost();
  if (fix_) fix_->T_vertex_robot = fix_->T_vertex_robot * odometry.motion;
  if (search_) since_search_began_ = since_search_began_ * odometry.motion;
  // Where only odometry says so, a step of millimetres is the noise of a robot at rest.
  const double length = length_of(odometry.motion.mean);
  blind_distance_ += odometry.matched && length < 0.005 ? 0 : length;
  if (!odometry.scan) return;

  matched_ = false;
  const Scan& scan = *odometry.scan;
  if (!scan.is_usable()) {
    search_failure_ = "the scan shows nothing to localize on";
    return;
  }
  if (fix_ && (!was_lost || fix_->T_vertex_robot.position_sigma() <= 2 * options_.largest_sigma)) {
    track(scan, *fix_, was_lost ? kFitToRegain : kFitToKeep);
  }
  if (matched_ && !is_lost()) {
    search_.reset();
  } else if (!is_placed() || !odometry.matched || search_) {
    search(scan);
  }
}

void Localizer::track(const Scan& scan, const Fix& prior, double least_fit) {
  const std::shared_ptr<SurfaceMap> surfaces = surfaces_.get(prior.vertex, [&] {
    const Submap submap = map_.submap(prior.vertex);
    return SurfaceMap(submap.points, submap.cell, scan.returns.planar);
  });
  const Registration found =
      register_scan(scan.samples, *surfaces, {.T_map_robot = prior.T_vertex_robot});
  const double correction = length_of(prior.T_vertex_robot.mean.inverse() * found.T_map_robot.mean);
  const bool is_surprise =
      correction > surfaces->cell() + 4 * prior.T_vertex_robot.position_sigma();
  if (found.fit < (is_surprise ? kFitToLeap : least_fit)) return;
  fix_ = {prior.vertex, found.T_map_robot};
  matched_ = true;
  blind_distance_ = 0;
}

void Localizer::search(const Scan& scan) {
  std::optional<SearchResult> result;
  if (!search_) {
    since_search_began_ = {};
    if (!fix_ && likely_start_) {
      result = PlaceSearch(map_, scan, {*likely_start_}, likely_start_,
                           options_.least_fit - kBenefitOfTheDoubt)
                   .advance();
    }
    if (!result || !result->fix) {
      std::vector<VertexId> everywhere(map_.graph().vertices().size());
      std::iota(everywhere.begin(), everywhere.end(), 0);
      search_.emplace(map_, scan, std::move(everywhere), fix_ ? fix_->vertex : likely_start_,
                      options_.least_fit);
    }
  }
  if (search_) result = search_->advance();
  if (!result) return;
  search_.reset();
  search_failure_ = result->reason;
  if (!result->fix) return;
  track(scan, {result->fix->vertex, result->fix->T_vertex_robot * since_search_began_},
        kFitToRegain);
}

bool Localizer::move_to(VertexId vertex) {
  if (!fix_ || vertex == fix_->vertex) return fix_.has_value();
  for (const auto& [id, T_old_new] : map_.graph().around(fix_->vertex, kNearbyHops)) {
    if (id != vertex) continue;
    fix_ = {vertex, T_old_new.inverse() * fix_->T_vertex_robot};
    return true;
  }
  return false;
}

void Localizer::move_to_nearest(const std::optional<Scan>& scan) {
  if (!is_placed()) return;
  constexpr double kHysteresis = 0.2;
  const Pose3 T_robot_vertex = fix_->T_vertex_robot.mean.inverse();
  VertexId nearest = fix_->vertex;
  double least = length_of(T_robot_vertex) - kHysteresis;
  for (const auto& [id, T_vertex_other] : map_.graph().around(fix_->vertex, kNearbyHops)) {
    const double gap = length_of(T_robot_vertex * T_vertex_other.mean);
    if (gap >= least) continue;
    least = gap;
    nearest = id;
  }
  move_to(nearest);
  if (least < kStrayDistance || !scan || !scan->is_usable()) return;

  // The display frame only suggests where to look; the match decides.
  const std::vector<Vertex>& vertices = map_.graph().vertices();
  const Pose3 T_map_robot = vertices[nearest].T_map_vertex * fix_->T_vertex_robot.mean;
  const auto gap_to = [at = T_map_robot.position](const Vertex& vertex) {
    const Vec3 p = vertex.T_map_vertex.position;
    return square(p.x - at.x) + square(p.y - at.y) + square(p.z - at.z);
  };
  const auto other =
      std::min_element(vertices.begin(), vertices.end(),
                       [&](const Vertex& a, const Vertex& b) { return gap_to(a) < gap_to(b); });
  if (gap_to(*other) > square(least - 1)) return;
  const std::vector<VertexId> there{static_cast<VertexId>(other - vertices.begin())};
  const SearchResult found =
      *PlaceSearch(map_, *scan, there, std::nullopt, options_.least_fit).advance();
  if (found.fix) track(*scan, *found.fix, kFitToRegain);
}

std::string Localizer::reason() const {
  const std::string finding = search_failure_.empty() ? "searching the map" : search_failure_;
  if (!fix_) return finding;
  if (blind_distance_ > options_.blind_distance) {
    return fmt::format("no match to the map for {:.1f} m; {}", blind_distance_, finding);
  }
  return fmt::format("the position is uncertain by {:.2f} m; {}",
                     fix_->T_vertex_robot.position_sigma(), finding);
}

}  // namespace retrace
