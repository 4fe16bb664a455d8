#include "retrace/lidar/localization/localizer.hpp"

#include "retrace/map/upkeep.hpp"

namespace retrace::lidar {
namespace {

/// Keeping a fix takes less evidence than regaining one, and that less than moving it far.
constexpr double kFitToKeep = 0.35;
constexpr double kFitToConfirm = 0.18;
constexpr double kSamplesToConfirm = 15;
constexpr double kFitToRegain = 0.5;
constexpr double kFitToLeap = 0.7;
/// After the scene has changed all at once, one of so many scans must fit nearly as well as before.
/// Pillars and rows would otherwise keep a carried robot sure of its old place.
constexpr double kShareOfFitToVouch = 0.8;
constexpr int kScansToVouch = 4;
/// Where the robot is expected to be, a search settles for this much less.
constexpr double kBenefitOfTheDoubt = 0.1;
/// Further than this from its vertex, the robot may have turned onto another pass of the map, m.
constexpr double kStrayDistance = 3.5;

}  // namespace

Localizer::Localizer(map::Reader map, const LidarOptions& options)
    : map_(map),
      options_(options),
      tracking_(map.graph(), {.blind_distance = options.blind_distance,
                              .largest_sigma = options.largest_sigma}) {}

void Localizer::restart(SearchScope scope) {
  tracking_.restart(std::move(scope));
  surfaces_.clear();
  search_.reset();
  scans_in_doubt_.reset();
}

void Localizer::step(const OdometryStep& odometry) {
  const bool was_lost = tracking_.is_lost();
  tracking_.advance(odometry.motion, odometry.matched);
  if (search_) since_search_began_ = since_search_began_ * odometry.motion;
  if (!odometry.scan) return;

  tracking_.miss();
  const Scan& scan = *odometry.scan;
  if (!scan.is_usable()) return end_search("the scan shows nothing to localize on");
  if (odometry.is_new_scene && tracking_.has_been_found())
    scans_in_doubt_ = scans_in_doubt_.value_or(0);
  const double least_fit = scans_in_doubt_ ? std::max(kFitToRegain, kShareOfFitToVouch * fit_)
                           : was_lost      ? kFitToRegain
                                           : kFitToKeep;
  if (tracking_.has_prior()) track(scan, tracking_.fix(), least_fit);
  if (scans_in_doubt_ && ++*scans_in_doubt_ >= kScansToVouch) tracking_.displace();
  if (tracking_.is_matched() && !tracking_.is_lost()) {
    end_search("");
  } else if (!tracking_.is_placed() || !odometry.matched || search_) {
    search(scan);
  }
}

Registration Localizer::match(const Scan& scan, const Fix& prior, const ViewKey& view) {
  const std::shared_ptr<SurfaceMap> surfaces = surfaces_.get(view, [&] {
    const Submap submap = map_.view(view.vertex, view.slot);
    return SurfaceMap(submap.points, submap.cell, scan.returns.planar);
  });
  cell_ = surfaces->cell();
  return register_scan(scan.samples, *surfaces, {.T_map_robot = prior.T_vertex_robot});
}

void Localizer::track(const Scan& scan, const Fix& prior, double least_fit) {
  Registration found = match(scan, prior, {.vertex = prior.vertex});
  // The taught view is the truest, so later ones are asked only where the place has changed.
  const double enough = fit_of_known_place(scan.returns.planar);
  if (found.fit < enough) {
    std::vector<ExperienceId> later = map::oldest_first(map_.graph(), prior.vertex);
    for (; !later.empty() && found.fit < enough; later.pop_back()) {
      const Experience& experience = map_.graph().experiences().at(later.back());
      Registration other = match(scan, prior, {prior.vertex, later.back().slot, experience.t});
      if (other.fit <= found.fit) continue;
      // The experience is no surer of its place than the localization that put it there.
      const UncertainPose& T_vertex_experience = experience.T_vertex_experience;
      other.T_map_robot.mean = T_vertex_experience.mean.inverse() * other.T_map_robot.mean;
      other.T_map_robot = T_vertex_experience * other.T_map_robot;
      found = other;
    }
  }
  const double correction = length_of(prior.T_vertex_robot.mean.inverse() * found.T_map_robot.mean);
  const bool is_surprise = correction > cell_ + 4 * prior.T_vertex_robot.position_sigma();
  // Among new things, a few old ones just where they were expected are evidence enough.
  const bool is_confirmed =
      least_fit == kFitToKeep && found.fit >= kFitToConfirm &&
      found.fit * static_cast<double>(scan.samples.size()) >= kSamplesToConfirm &&
      correction < cell_ / 2 && found.weak_directions == 0;
  if (!is_confirmed && found.fit < (is_surprise ? kFitToLeap : least_fit)) return;
  fit_ = found.fit;
  scans_in_doubt_.reset();
  tracking_.take({prior.vertex, found.T_map_robot});
}

void Localizer::search(const Scan& scan) {
  const SearchScope& scope = tracking_.scope();
  std::optional<SearchResult> result;
  if (!search_) {
    since_search_began_ = {};
    const bool has_been_found = tracking_.has_been_found();
    if (!has_been_found && scope.hint) {
      result = PlaceSearch(map_, scan, {*scope.hint}, scope.hint,
                           options_.least_fit - kBenefitOfTheDoubt)
                   .advance();
    }
    if (!result || !result->fix) {
      tracking_.begin_search();
      search_.emplace(map_, scan, scope.vertices(map_.graph()),
                      has_been_found ? tracking_.fix().vertex : scope.hint, options_.least_fit);
      if (!has_been_found) search_->expect_at_preferred();
    }
  }
  if (search_) result = search_->advance();
  if (!result) return;
  end_search(result->reason);
  if (!result->fix) return;
  track(scan, {result->fix->vertex, result->fix->T_vertex_robot * since_search_began_}, kFitToKeep);
}

void Localizer::end_search(std::string finding) {
  search_.reset();
  tracking_.end_search(std::move(finding));
}

void Localizer::move_to_nearest(const std::optional<Scan>& scan) {
  if (!tracking_.is_placed()) return;
  const double least = tracking_.move_to_nearest();
  if (least < kStrayDistance || !scan || !scan->is_usable()) return;
  const Fix fix = tracking_.fix();

  // The display frame only suggests where to look; the match decides.
  const std::vector<Vertex>& vertices = map_.graph().vertices();
  const Pose3 T_map_robot = vertices[fix.vertex].T_map_vertex * fix.T_vertex_robot.mean;
  const auto gap_to = [at = T_map_robot.position](const Vertex& vertex) {
    const Vec3 p = vertex.T_map_vertex.position;
    return square(p.x - at.x) + square(p.y - at.y) + square(p.z - at.z);
  };
  const auto eligible = std::min<std::ptrdiff_t>(std::ssize(vertices), tracking_.scope().limit);
  const auto other =
      std::min_element(vertices.begin(), vertices.begin() + eligible,
                       [&](const Vertex& a, const Vertex& b) { return gap_to(a) < gap_to(b); });
  if (gap_to(*other) > square(least - 1)) return;
  const std::vector<VertexId> there{static_cast<VertexId>(other - vertices.begin())};
  const std::optional<SearchResult> found =
      PlaceSearch(map_, *scan, there, std::nullopt, options_.least_fit).advance();
  if (found && found->fix) track(*scan, *found->fix, kFitToRegain);
}

}  // namespace retrace::lidar
