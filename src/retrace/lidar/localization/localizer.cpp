#include "retrace/lidar/localization/localizer.hpp"

#include <utility>

#include "retrace/map/clues.hpp"
#include "retrace/map/upkeep.hpp"

namespace retrace::lidar {
namespace {

using Objection = Tracking::Objection;

/// Keeping a fix takes less evidence than regaining one, and that less than moving it far.
constexpr double kFitToKeep = 0.35;
constexpr double kFitToConfirm = 0.18;
constexpr double kSamplesToConfirm = 15;
constexpr double kFitToRegain = 0.5;
constexpr double kFitToLeap = 0.7;
/// After an objection, one of so many scans must fit nearly as well as before, and raise none.
/// Pillars and rows would otherwise keep a carried robot sure of its old place.
constexpr double kShareOfFitToVouch = 0.9;
constexpr int kScansToVouch = 4;
/// A cheap laser now and then loses nearly a whole sweep, which is then as if it had not come.
constexpr double kDroppedSweep = 0.25;
constexpr int kSweepsBridged = 2;
/// A cloud is dear to cross-check, and one that fits as the last did has little to add.
constexpr int kCloudsBetweenChecks = 4;
/// Further than this from its vertex, the robot may have turned onto another pass of the map, m.
constexpr double kStrayDistance = 3.5;

}  // namespace

Localizer::Localizer(map::Reader map, const LidarOptions& options)
    : options_(options),
      views_(map),
      tracking_(map.graph(), {.blind_distance = options.blind_distance,
                              .largest_sigma = options.largest_sigma,
                              .largest_slide = options.largest_slide}),
      finder_(options) {}

void Localizer::restart(SearchScope scope) {
  tracking_.restart(std::move(scope));
  views_.clear();
  finder_.reset();
  cross_check_ = {};
  evidence_.reset();
  scans_in_doubt_.reset();
}

void Localizer::step(const OdometryStep& odometry) {
  const bool was_lost = tracking_.is_lost();
  tracking_.advance(odometry.motion, odometry.matched, odometry.likely_error);
  finder_.advance(odometry.motion);
  unchecked_way_ += length_of(odometry.motion.mean);
  if (!odometry.scan) return;

  const Scan& scan = *odometry.scan;
  const auto echoes = static_cast<double>(scan.returns.points.size());
  const bool is_dropped = echoes < kDroppedSweep * last_echoes_ && !odometry.is_new_scene;
  if (is_dropped && tracking_.is_matched() && ++dropped_sweeps_ <= kSweepsBridged) return;
  dropped_sweeps_ = 0;
  last_echoes_ = echoes;
  tracking_.miss();
  if (!scan.is_usable()) return end_search("the scan shows nothing to localize on");
  if (odometry.is_new_scene) {
    tracking_.forget_hints();
    finder_.reset();
    if (tracking_.has_been_found() && !scans_in_doubt_) {
      scans_in_doubt_ = 0;
      objection_ = Objection::sudden_change;
    }
  }
  const double least_fit = scans_in_doubt_ ? fit_to_vouch(scan)
                           : was_lost      ? kFitToRegain
                                           : kFitToKeep;
  if (tracking_.has_prior()) track(scan, tracking_.fix(), least_fit, odometry.weak_directions == 0);
  if (scans_in_doubt_ && ++*scans_in_doubt_ >= kScansToVouch) {
    tracking_.displace(objection_,
                       objection_ == Objection::contradiction && cross_check_.is_proven());
  }
  if (tracking_.is_matched() && !tracking_.is_lost()) return end_search("");
  if (tracking_.is_placed() && odometry.matched && !finder_.is_under_way()) return;
  if (const std::optional<Candidate> place = finder_.step(scan, views_, tracking_))
    take_over(scan, *place);
}

// Walls alone give the next aisle as good a fit as a changed place has, so only a search can tell.
double Localizer::fit_to_vouch(const Scan& scan) const {
  constexpr double kPlainFit = 0.85;
  const bool may_be_next_aisle = scan.returns.planar && objection_ == Objection::sudden_change &&
                                 evidence_ && evidence_->is_among_walls();
  const double steady = std::max(kShareOfFitToVouch * fit_, may_be_next_aisle ? kPlainFit : 0);
  return std::max(steady - 3 * cross_check_.unrest(), kShareOfFitToVouch * kFitToRegain);
}

Localizer::Match Localizer::match(const Scan& scan, const Fix& prior) {
  const auto match_view = [&](std::optional<std::uint8_t> slot) {
    const std::shared_ptr<PlaceView> view = views_.get({prior.vertex, slot});
    return Match{
        prior.vertex,
        register_scan(scan.samples, view->surfaces(), {.T_map_robot = prior.T_vertex_robot}), view};
  };
  Match best = match_view(std::nullopt);
  // The taught view is the truest, so later ones are asked only where the place has changed.
  const double enough = fit_of_known_place(scan.returns.planar);
  if (best.found.fit >= enough) return best;
  const PoseGraph& graph = views_.map().graph();
  std::vector<ExperienceId> later = map::oldest_first(graph, prior.vertex);
  for (; !later.empty() && best.found.fit < enough; later.pop_back()) {
    Match other = match_view(later.back().slot);
    if (other.found.fit <= best.found.fit) continue;
    // The experience is no surer of its place than the localization that put it there.
    const UncertainPose& T_vertex_experience =
        graph.experiences().at(later.back()).T_vertex_experience;
    UncertainPose& pose = other.found.T_map_robot;
    pose.mean = T_vertex_experience.mean.inverse() * pose.mean;
    pose = T_vertex_experience * pose;
    for (double& part : other.found.likely_error) part *= 2;
    best = other;
  }
  return best;
}

// Something large and new may be known to the next vertex, which was passed or learned on another
// day.
Localizer::Match Localizer::match_around(const Scan& scan, const Fix& prior) {
  Match best = match(scan, prior);
  if (best.found.fit >= kFitToRegain) return best;
  const PoseGraph& graph = views_.map().graph();
  for (const auto& [id, T_vertex_other] : graph.around(prior.vertex, 1)) {
    if (id == prior.vertex || id >= tracking_.scope().limit || graph.experiences_at(id).empty())
      continue;
    const Match other = match(scan, {id, T_vertex_other.inverse() * prior.T_vertex_robot});
    if (other.found.fit > std::max(best.found.fit, kFitToRegain)) best = other;
  }
  return best;
}

// One match reaches a few voxels, and wheels that are 6 % out have gone further in ten metres.
std::optional<Localizer::Match> Localizer::match_along(const Scan& scan, const Fix& prior,
                                                       Match nearest) {
  constexpr double kSigmas = 4;
  constexpr int kMostSeeds = 24;
  constexpr double kSamplesToTell = 3;
  const PoseGraph& graph = views_.map().graph();
  const double cell = nearest.view->surfaces().cell();
  const double sigma = prior.T_vertex_robot.position_sigma();
  const Vec2 along = least_certain_direction(prior.T_vertex_robot);
  const double stride =
      std::max((scan.returns.planar ? 5 : 2) * cell, kSigmas * sigma / kMostSeeds);
  const int seeds = static_cast<int>(std::lround(kSigmas * sigma / stride));

  struct Option {
    Match match;
    double shift = 0;
    double worth = 0;  ///< In samples explained, less the wheels' objection
  };
  std::vector<Option> options;
  for (int seed = -seeds; seed <= seeds; ++seed) {
    Fix shifted = prior;
    shifted.T_vertex_robot.mean =
        prior.T_vertex_robot.mean * Pose3::from_planar({seed * stride * along});
    const Match there =
        seed == 0 ? nearest
                  : match(scan, map::from_nearest_vertex(graph, shifted, tracking_.scope().limit));
    const std::optional<Pose3> gap =
        map::pose_between(graph, prior, {there.vertex, there.found.T_map_robot}, 4);
    if (!gap) continue;
    const double shift = dot(gap->planar().position, along);
    options.push_back(
        {there, shift,
         there.found.fit * static_cast<double>(scan.samples.size()) - square(shift / sigma) / 2});
  }
  const Option& best = *std::ranges::max_element(options, {}, &Option::worth);
  const bool has_rival = std::ranges::any_of(options, [&](const Option& other) {
    return std::abs(other.shift - best.shift) > 2 * cell &&
           other.worth > best.worth - kSamplesToTell;
  });
  if (best.match.found.weak_directions == 0 && !has_rival) return best.match;
  if (nearest.found.weak_directions > 0) return nearest;
  return std::nullopt;
}

void Localizer::track(const Scan& scan, const Fix& prior, double least_fit, bool may_have_slid) {
  std::optional<Match> best = match_around(scan, prior);
  const double cell = best->view->surfaces().cell();
  const double sigma = prior.T_vertex_robot.position_sigma();
  if (tracking_.is_between_walls() && (may_have_slid || best->found.weak_directions == 0))
    best = match_along(scan, prior, *best);
  if (!best) return;

  const Registration& found = best->found;
  const Fix fix{best->vertex, found.T_map_robot};
  const double correction =
      length_of(map::pose_between(views_.map().graph(), prior, fix, 4).value_or(Pose3{}));
  const bool is_surprise = correction > cell + 4 * sigma;
  const bool is_confirmed = found.fit < least_fit && !scans_in_doubt_ && correction < cell / 2 &&
                            confirms(scan, *best, least_fit == kFitToKeep);
  if (!is_confirmed && found.fit < (is_surprise ? kFitToLeap : least_fit)) return;
  if (!passes_cross_check(scan, *best)) return;
  fit_ = found.fit;
  scans_in_doubt_.reset();
  tracking_.take(fix, found.likely_error);
}

// Among new things, a few old ones just where they were expected are evidence enough: a fair share
// of the scan, or most of the map that is not hidden.
bool Localizer::confirms(const Scan& scan, const Match& match, bool was_placed) {
  constexpr double kPiecesToConfirm = 5;
  const Registration& found = match.found;
  const double samples = found.fit * static_cast<double>(scan.samples.size());
  if (found.weak_directions > 0 || 2 * samples < kSamplesToConfirm) return false;
  if (was_placed && found.fit >= kFitToConfirm && samples >= kSamplesToConfirm) return true;
  const Evidence::Count things = weigh(Witness(scan), *match.view, found.T_map_robot.mean).things;
  return things.present >= kPiecesToConfirm && things.absent_share() < 0.5;
}

bool Localizer::passes_cross_check(const Scan& scan, const Match& match) {
  const bool is_routine = evidence_ && !scans_in_doubt_ && match.found.fit > 0.95 * fit_;
  if (!scan.returns.planar && is_routine && ++unchecked_scans_ <= kCloudsBetweenChecks) return true;
  unchecked_scans_ = 0;
  if (std::exchange(checked_at_, match.vertex) != match.vertex && !scans_in_doubt_)
    cross_check_.change_view();
  Evidence evidence = weigh(Witness(scan), *match.view, match.found.T_map_robot.mean);
  if (const Objection objection = cross_check_.objection_to(evidence);
      objection != Objection::none) {
    if (!scans_in_doubt_) objection_ = objection;
    scans_in_doubt_ = scans_in_doubt_.value_or(0);
    return false;
  }
  cross_check_.accept(evidence, std::exchange(unchecked_way_, 0));
  evidence_ = std::move(evidence);
  return true;
}

void Localizer::take_over(const Scan& scan, const Candidate& place) {
  const Fix prior =
      map::from_nearest_vertex(views_.map().graph(), place.fix, tracking_.scope().limit);
  const Match there = match(scan, prior);
  if (there.found.fit < std::min(kFitToKeep, 0.8 * place.evidence.fit)) return;
  cross_check_.begin(place.evidence);
  evidence_.reset();
  unchecked_way_ = 0;
  fit_ = there.found.fit;
  scans_in_doubt_.reset();
  tracking_.take({prior.vertex, there.found.T_map_robot}, there.found.likely_error);
}

bool Localizer::vouch() {
  cross_check_.be_strict();
  return !evidence_ || cross_check_.objection_to(*evidence_) != Objection::contradiction;
}

void Localizer::end_search(std::string finding) {
  finder_.reset();
  tracking_.end_search(std::move(finding));
}

void Localizer::move_to_nearest(const std::optional<Scan>& scan) {
  if (!tracking_.is_placed()) return;
  const double least = tracking_.move_to_nearest();
  if (least < kStrayDistance || !scan || !scan->is_usable()) return;
  const Fix fix = tracking_.fix();

  // The display frame only suggests where to look; the match decides.
  const std::vector<Vertex>& vertices = views_.map().graph().vertices();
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
  const Verdict found =
      PlaceSearch(views_, *scan, there, {}, std::nullopt, options_).finish(views_);
  if (found.winner && found.winner->standing == Standing::plain) take_over(*scan, *found.winner);
}

}  // namespace retrace::lidar
