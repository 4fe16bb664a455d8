#include "retrace/vision/localizer.hpp"

#include <algorithm>
#include <utility>

#include "retrace/core/checked.hpp"
#include "retrace/map/clues.hpp"

namespace retrace::vision {
namespace {

constexpr std::size_t kVerticesSearchedPerStep = 6;
constexpr std::size_t kExperiencesSearched = 2;
/// A place found with no prior needs this many times the matches of a tracked one.
constexpr std::size_t kProofOfPlace = 2;
constexpr int kHopsOfOnePlace = 6;

bool is_one_place(const PoseGraph& graph, const Fix& a, const Fix& b) {
  if (map::pose_between(graph, a, b, kHopsOfOnePlace)) return true;
  const Vertex& first = graph.vertices()[a.vertex];
  const Vertex& second = graph.vertices()[b.vertex];
  const Pose3 gap = (first.T_map_vertex * a.T_vertex_robot.mean).inverse() * second.T_map_vertex *
                    b.T_vertex_robot.mean;
  return length_of(gap) <= 1 + 0.02 * (first.travelled + second.travelled);
}

}  // namespace

void StereoLocalizer::restart(SearchScope scope) {
  tracking_.restart(std::move(scope));
  landmarks_.clear();
  selected_at_.reset();
}

void StereoLocalizer::step(const StereoStep& odometry) {
  tracking_.advance(odometry.motion, odometry.is_matched);
  for (Sighted& place : sighted_)
    place.fix.T_vertex_robot = place.fix.T_vertex_robot * odometry.motion;
  if (!odometry.frame) return;
  tracking_.miss();
  if (!odometry.is_usable()) return tracking_.end_search("the images show nothing to localize on");
  if (tracking_.has_prior()) track(odometry, tracking_.fix());
  if (tracking_.is_matched()) return tracking_.end_search("");
  if (!tracking_.is_placed()) search(odometry);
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

void StereoLocalizer::track(const StereoStep& odometry, const Fix& prior) {
  // The path's own errors, and those of odometry that a few features cannot show.
  const UncertainPose expected =
      prior.T_vertex_robot *
      UncertainPose{.covariance = diagonal_covariance({{0.01, 0.01, 0.01}, {0.003, 0.003, 0.003}})};
  select(odometry, prior.vertex);
  Matcher matcher(checked(odometry.frame), expected);
  Held held;
  std::ptrdiff_t budget = options_.budget;
  for (const auto& [vertex, T_map_vertex] : map_.graph().around(prior.vertex, 1)) {
    if (vertex >= tracking_.scope().limit) continue;
    for (const ViewKey& key : views_at(vertex, options_.experiences)) {
      if (budget <= 0 || std::ssize(matcher.matches()) >= options_.enough_matches) break;
      matcher.add(view_of(key, T_map_vertex, held));
      budget -= std::ssize(*held.back());
    }
  }
  const PoseSolution found = solve_pose(checked(odometry.frame), matcher, expected);
  // Near where they are expected, a few of many wrong matches will always seem to agree.
  const std::size_t agreeing = found.inliers.size();
  if (std::cmp_less(agreeing, options_.least_matches) || 3 * agreeing < matcher.matches().size())
    return;
  inliers_ = agreeing;
  tracking_.take({prior.vertex, found.T_map_robot});
}

StereoLocalizer::Sighted StereoLocalizer::look_at(const StereoStep& odometry, VertexId vertex) {
  selector_.clear();
  selected_at_.reset();
  select(odometry, vertex);
  Matcher matcher(checked(odometry.frame), std::nullopt);
  Held held;
  for (const ViewKey& key : views_at(vertex, kExperiencesSearched))
    matcher.add(view_of(key, {}, held));
  const PoseSolution found =
      solve_pose(checked(odometry.frame), matcher,
                 {.covariance = diagonal_covariance({{1, 1, 0.1}, {0.1, 0.1, 0.5}})});
  return {{vertex, found.T_map_robot}, found.inliers.size()};
}

void StereoLocalizer::search(const StereoStep& odometry) {
  const std::size_t proof = kProofOfPlace * options_.least_matches;
  if (!tracking_.is_searching()) {
    const std::optional<VertexId> likely = tracking_.likeliest_vertex();
    const Sighted there = likely ? look_at(odometry, *likely) : Sighted{};
    if (there.inliers >= proof) track(odometry, there.fix);
    if (tracking_.is_matched()) return;
    tracking_.begin_search();
    unsearched_ = tracking_.scope().vertices(map_.graph());
    sighted_.clear();
  }
  const std::size_t soon = std::min(2 * kVerticesSearchedPerStep, unsearched_.size());
  map_.read_ahead(
      std::vector(unsearched_.rbegin(), unsearched_.rbegin() + static_cast<std::ptrdiff_t>(soon)));
  for (std::size_t i = 0; i < kVerticesSearchedPerStep && !unsearched_.empty(); ++i) {
    const Sighted place = look_at(odometry, unsearched_.back());
    unsearched_.pop_back();
    if (place.inliers >= proof) sighted_.push_back(place);
  }
  if (unsearched_.empty()) conclude_search(odometry);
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
