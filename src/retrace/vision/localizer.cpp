#include "retrace/vision/localizer.hpp"

#include <algorithm>
#include <utility>

#include "retrace/core/checked.hpp"
#include "retrace/map/clues.hpp"

namespace retrace::vision {
namespace {

constexpr std::size_t kVerticesSearchedPerStep = 6;
constexpr std::size_t kVerticesSearchedByLasting = 2;
constexpr std::size_t kExperiencesSearched = 2;
/// With fewer times as many, a keyframe is matched by its lasting features too.
constexpr int kAmpleMatches = 4;
constexpr int kHopsOfOnePlace = 6;

bool is_one_place(const PoseGraph& graph, const Fix& a, const Fix& b) {
  if (map::pose_between(graph, a, b, kHopsOfOnePlace)) return true;
  const Vertex& first = graph.vertices()[a.vertex];
  const Vertex& second = graph.vertices()[b.vertex];
  const Pose3 gap = (first.T_map_vertex * a.T_vertex_robot.mean).inverse() * second.T_map_vertex *
                    b.T_vertex_robot.mean;
  // Only the drift between them can hide that they are one.
  const double driven = first.run == second.run ? std::abs(first.travelled - second.travelled)
                                                : first.travelled + second.travelled;
  return length_of(gap) <= 1 + 0.02 * driven;
}

std::optional<Fix> restated(const PoseGraph& graph, const Fix& fix, VertexId vertex) {
  if (vertex == fix.vertex) return fix;
  for (const auto& [id, T_old_new] : graph.around(fix.vertex, kHopsOfOnePlace)) {
    if (id == vertex) return Fix{vertex, T_old_new.inverse() * fix.T_vertex_robot};
  }
  return std::nullopt;
}

/// Where a branch runs beside another way, only the route can say which of them the robot is on.
Fix nearest_along_run(const PoseGraph& graph, Fix fix, VertexId limit) {
  constexpr int kMostHops = 3;
  constexpr double kHysteresis = 0.05;
  const auto remoteness = [](const Fix& from) {
    return length_of(from.T_vertex_robot.mean) + 2 * turn_of(from.T_vertex_robot.mean);
  };
  for (int hop = 0; hop < kMostHops; ++hop) {
    const Fix from = fix;
    const auto consider = [&](VertexId vertex, const UncertainPose& T_new_old) {
      const Fix other{vertex, T_new_old * from.T_vertex_robot};
      if (vertex < limit && remoteness(other) < remoteness(fix) - kHysteresis) fix = other;
    };
    if (const Edge* edge = graph.edge_after(from.vertex))
      consider(edge->to, edge->T_from_to.inverse());
    if (const Edge* edge = from.vertex > 0 ? graph.edge_after(from.vertex - 1) : nullptr)
      consider(edge->from, edge->T_from_to);
    if (fix.vertex == from.vertex) break;
  }
  return fix;
}

/// Lasting features that agree on a place which odometry rules out are a clump of wrong ones.
bool is_leap(const UncertainPose& expected, const Pose3& found) {
  constexpr double kSigmas = 3;
  constexpr double kUsualError = 0.03;
  const Vec3 leap = (expected.mean.inverse() * found).position;
  return std::abs(leap.x) > kUsualError + kSigmas * std::sqrt(expected.covariance[0]) ||
         std::abs(leap.y) > kUsualError + kSigmas * std::sqrt(expected.covariance[7]);
}

}  // namespace

std::size_t proof_of_place(const VisionOptions& options) {
  return 2 * static_cast<std::size_t>(options.least_matches);
}

std::size_t needed_to_confirm(const Matcher& matcher, double beside, const VisionOptions& options) {
  // The solver picks the luckiest of many poses.
  constexpr double kLuck = 3;
  const auto by_chance =
      static_cast<std::size_t>(std::ceil(kLuck * std::max(matcher.agreeing_by_chance(), beside)));
  // Wide looks overlap, so that wrong ones agree in clumps.
  if (matcher.frame().lasting_sigma() > 0) return proof_of_place(options) + by_chance;
  return std::max<std::size_t>(options.least_matches, by_chance);
}

void StereoLocalizer::restart(SearchScope scope) {
  tracking_.restart(std::move(scope));
  landmarks_.clear();
  belief_.reset();
  selected_at_.reset();
}

void StereoLocalizer::step(const StereoStep& odometry) {
  tracking_.advance(odometry.motion, odometry.is_matched);
  if (tracking_.has_been_found()) carry_belief(odometry.motion);
  for (Sighted& place : sighted_)
    place.fix.T_vertex_robot = place.fix.T_vertex_robot * odometry.motion;
  if (!odometry.frame) return;
  tracking_.miss();
  if (!odometry.trouble.empty()) return tracking_.end_search(odometry.trouble);
  if (!odometry.is_usable()) return tracking_.end_search("the images show nothing to localize on");
  if (tracking_.has_prior()) track(odometry, tracking_.fix());
  if (tracking_.is_matched()) return tracking_.end_search("");
  if (!tracking_.is_placed()) search(odometry);
}

// A route restates the fix from its own vertex, which may be a frame or two behind. From there the
// ground looked much smaller, and going to and fro would count the doubt of each edge many times.
void StereoLocalizer::carry_belief(const UncertainPose& motion) {
  constexpr double kSamePose = 0.01;
  const PoseGraph& graph = map_.graph();
  const Fix nearest = nearest_along_run(graph, tracking_.fix(), tracking_.scope().limit);
  if (belief_)
    belief_ = restated(graph, {belief_->vertex, belief_->T_vertex_robot * motion}, nearest.vertex);
  const Pose3 gap =
      belief_.value_or(nearest).T_vertex_robot.mean.inverse() * nearest.T_vertex_robot.mean;
  if (!belief_ || length_of(gap) + turn_of(gap) > kSamePose) belief_ = nearest;
  tracking_.restate(*belief_);
}

LandmarkView StereoLocalizer::view_of(const ViewKey& key, const UncertainPose& T_map_vertex,
                                      Held& held) {
  const PoseGraph& graph = map_.graph();
  held.push_back(landmarks_.get(key, [&] {
    return (key.slot ? map_.experience_submap({key.vertex, *key.slot}) : map_.submap(key.vertex))
        .landmarks;
  }));
  const Experience* later = key.slot ? &graph.experiences().at({key.vertex, *key.slot}) : nullptr;
  const Run& run = graph.runs()[later != nullptr ? later->run : graph.vertices()[key.vertex].run];
  return {.landmarks = *held.back(),
          .T_map_view = later != nullptr ? T_map_vertex * later->T_vertex_experience : T_map_vertex,
          .viewpoint = run.T_robot_sensor.position};
}

/// The taught view comes first, as it alone carries no error of an earlier localization.
std::vector<ViewKey> StereoLocalizer::views_at(VertexId vertex, std::size_t experiences) const {
  std::vector<ViewKey> keys{{.vertex = vertex}};
  for (const ExperienceId id : selector_.choose(map_.graph(), vertex, experiences)) {
    keys.push_back({vertex, id.slot, map_.graph().experiences().at(id).t});
  }
  return keys;
}

std::vector<std::uint8_t> StereoLocalizer::bag_at(VertexId vertex, const StereoStep& odometry) {
  Held held;
  return bag_of_words(odometry.landmarks, view_of({.vertex = vertex}, {}, held).landmarks);
}

void StereoLocalizer::select(const StereoStep& odometry, VertexId vertex) {
  if (selected_at_ == vertex) return;
  if (!map_.graph().experiences_at(vertex).empty()) {
    selector_.add(map_.graph(), vertex, bag_at(vertex, odometry));
  }
  selected_at_ = vertex;
}

PoseSolution StereoLocalizer::match_near(const StereoFrame& frame, VertexId nearest,
                                         const UncertainPose& expected) {
  Matcher matcher(frame, expected);
  Held held;
  const auto verified = [&] {
    PoseSolution found = solve_pose(frame, matcher, expected);
    if (found.inliers.size() < needed_to_confirm(matcher, found.beside, options_))
      found.inliers.clear();
    return found;
  };
  std::ptrdiff_t budget = options_.budget;
  std::optional<PoseSolution> found;  // Of the matches as they are
  std::ptrdiff_t worth_verifying = options_.enough_matches;
  for (const auto& [vertex, T_map_vertex] : map_.graph().around(nearest, 1)) {
    if (vertex >= tracking_.scope().limit) continue;
    for (const ViewKey& key : views_at(vertex, options_.experiences)) {
      if (budget <= 0) break;
      budget -= matcher.add(view_of(key, T_map_vertex, held));
      found.reset();
      if (std::ssize(matcher.matches()) < worth_verifying) continue;
      found = verified();
      const std::ptrdiff_t lacking = options_.enough_matches - std::ssize(found->inliers);
      if (lacking <= 0) return *found;
      worth_verifying = std::ssize(matcher.matches()) + lacking;
    }
  }
  return found ? *found : verified();
}

PoseSolution StereoLocalizer::match_anywhere(const StereoFrame& frame, VertexId vertex) {
  Matcher matcher(frame, std::nullopt);
  Held held;
  for (const ViewKey& key : views_at(vertex, kExperiencesSearched))
    matcher.add(view_of(key, {}, held));
  PoseSolution found = solve_pose(
      frame, matcher, {.covariance = diagonal_covariance({{1, 1, 0.1}, {0.1, 0.1, 0.5}})});
  // Far things alone look the same from metres away.
  constexpr double kFixesPlace = 0.15;
  if (found.T_map_robot.position_sigma() > kFixesPlace) found.inliers.clear();
  return found;
}

void StereoLocalizer::track(const StereoStep& odometry, const Fix& prior) {
  // The path's own errors, and those of odometry that a few features cannot show.
  const UncertainPose expected =
      prior.T_vertex_robot *
      UncertainPose{.covariance = diagonal_covariance({{0.01, 0.01, 0.01}, {0.003, 0.003, 0.003}})};
  select(odometry, prior.vertex);
  PoseSolution found = match_near(checked(odometry.frame), prior.vertex, expected);
  const int wanted = options_.least_matches * (odometry.is_keyframe ? kAmpleMatches : 1);
  // The skyline agrees with any belief, and the ground is not found from one that is well out.
  constexpr double kWellHeld = 0.05;
  constexpr double kMostAstray = 2.5;
  if (std::cmp_less(found.inliers.size(), kAmpleMatches * options_.least_matches) ||
      found.T_map_robot.position_sigma() > kWellHeld) {
    PoseSolution afresh = match_anywhere(checked(odometry.frame), prior.vertex);
    const double astray = length_of(expected.mean.inverse() * afresh.T_map_robot.mean);
    if (afresh.inliers.size() >= proof_of_place(options_) + found.inliers.size() &&
        astray < kMostAstray)
      found = std::move(afresh);
  }
  if (std::ssize(found.inliers) < wanted && options_.lasting_features > 0) {
    PoseSolution fuller = match_near(odometry.full_frame(), prior.vertex, expected);
    if (fuller.inliers.size() > found.inliers.size() && !is_leap(expected, fuller.T_map_robot.mean))
      found = std::move(fuller);
  }
  if (found.inliers.empty()) return;
  inliers_ = found.inliers.size();
  belief_ = {prior.vertex, found.T_map_robot};
  tracking_.take(*belief_);
}

StereoLocalizer::Sighted StereoLocalizer::look_at(const StereoStep& odometry, VertexId vertex,
                                                  bool by_lasting) {
  selector_.clear();
  selected_at_.reset();
  select(odometry, vertex);
  const PoseSolution found =
      match_anywhere(by_lasting ? odometry.full_frame() : checked(odometry.frame), vertex);
  return {{vertex, found.T_map_robot}, found.inliers.size()};
}

bool StereoLocalizer::is_at_likeliest(const StereoStep& odometry, bool by_lasting,
                                      std::size_t needed) {
  const std::optional<VertexId> likely = tracking_.likeliest_vertex();
  if (!likely) return false;
  const Sighted there = look_at(odometry, *likely, by_lasting);
  if (there.inliers >= needed) track(odometry, there.fix);
  return tracking_.is_matched();
}

void StereoLocalizer::search(const StereoStep& odometry) {
  const std::size_t proof = proof_of_place(options_);
  if (!tracking_.is_searching()) {
    // Where the robot usually starts is a mere guess, and like ground elsewhere would bear it out.
    const SearchScope& scope = tracking_.scope();
    const bool is_guess = !tracking_.has_been_found() && !scope.told && !scope.kept;
    const auto plain = std::max<std::size_t>(proof, is_guess ? options_.enough_matches : 0);
    if (is_at_likeliest(odometry, false, plain) ||
        (!is_guess && is_at_likeliest(odometry, true, proof)))
      return;
    tracking_.begin_search();
    unsearched_ = tracking_.scope().vertices(map_.graph());
    sighted_.clear();
    searches_by_lasting_ = false;
  }
  const std::size_t soon = std::min(2 * kVerticesSearchedPerStep, unsearched_.size());
  map_.read_ahead(
      std::vector(unsearched_.rbegin(), unsearched_.rbegin() + static_cast<std::ptrdiff_t>(soon)));
  const std::size_t now =
      searches_by_lasting_ ? kVerticesSearchedByLasting : kVerticesSearchedPerStep;
  for (std::size_t i = 0; i < now && !unsearched_.empty(); ++i) {
    const Sighted place = look_at(odometry, unsearched_.back(), searches_by_lasting_);
    unsearched_.pop_back();
    if (place.inliers >= proof) sighted_.push_back(place);
  }
  if (!unsearched_.empty()) return;
  if (!sighted_.empty() || searches_by_lasting_ || options_.lasting_features == 0)
    return conclude_search(odometry);
  if (is_at_likeliest(odometry, true, proof)) return tracking_.end_search("");
  searches_by_lasting_ = true;
  unsearched_ = tracking_.scope().vertices(map_.graph());
}

void StereoLocalizer::conclude_search(const StereoStep& odometry) {
  if (sighted_.empty()) return tracking_.end_search("nowhere on the map looks like this place");
  const PoseGraph& graph = map_.graph();
  const std::vector<Vertex>& vertices = graph.vertices();
  std::ranges::stable_sort(sighted_, std::greater{}, &Sighted::inliers);
  std::vector<Fix> places;
  for (const Sighted& one : sighted_) {
    const auto is_it = [&](const Fix& other) { return is_one_place(graph, other, one.fix); };
    if (2 * one.inliers > sighted_.front().inliers && std::ranges::none_of(places, is_it))
      places.push_back(one.fix);
  }
  sighted_.clear();
  const std::vector<std::size_t> left = map::narrow(graph, tracking_.clues(), places).left;
  if (left.size() > 1) return tracking_.end_search(map::name_rivals(graph, places), places);
  tracking_.end_search("");
  // The robot may have driven on during the search, and so be nearer to another vertex.
  Tracking moved = tracking_;
  moved.take(places[left.front()]);
  for (VertexId from = vertices.size();
       std::exchange(from, moved.fix().vertex) != moved.fix().vertex;) {
    moved.move_to_nearest();
  }
  selector_.clear();
  track(odometry, moved.fix());
}

}  // namespace retrace::vision
