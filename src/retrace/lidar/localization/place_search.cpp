#include "retrace/lidar/localization/place_search.hpp"

#include <map>
#include <utility>

#include "retrace/map/clues.hpp"
#include "retrace/map/gnss.hpp"

namespace retrace::lidar {
namespace {

// In planar submaps.
constexpr double kCostOfExamining = 3;
constexpr double kCostIn3d = 8;
/// A search of more steps is put off while there is a likelier part of the map.
constexpr double kAffordableSteps = 16;

constexpr double kLeastPeak = 0.3;
constexpr double kShareOfTopPeak = 0.72;
constexpr std::size_t kFirstRound = 16;
/// On a large map, a changed place may correlate worse than many strangers.
constexpr std::size_t kSecondRound = 64;

/// One submap's window holds the way to both of its neighbours, so every other one is enough.
std::vector<ViewId> views_to_search(const PlaceViews& views, const std::vector<VertexId>& vertices,
                                    bool planar) {
  constexpr std::size_t kFew = 16;
  const PoseGraph& graph = views.map().graph();
  std::vector<ViewId> all;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const VertexId id = vertices[i];
    const auto is_in_row = [&](std::size_t k) {
      return vertices[k] + 1 == vertices[k + 1] && graph.edge_after(vertices[k]) != nullptr;
    };
    const bool is_spared = planar && vertices.size() > kFew && id % 2 == 1 && i > 0 &&
                           i + 1 < vertices.size() && is_in_row(i - 1) && is_in_row(i);
    for (const ViewId view : views.searched_at(id)) {
      if (!is_spared || (view.slot && graph.experiences_at(id - 1).empty())) all.push_back(view);
    }
  }
  return all;
}

}  // namespace

PlaceSearch::PlaceSearch(const PlaceViews& views, const Scan& scan,
                         const std::vector<VertexId>& vertices, const Clues& clues,
                         std::optional<VertexId> preferred, const LidarOptions& options)
    : scan_(scan),
      sensor_height_(scan.returns.sensor.z),
      correlator_(scan),
      clues_(clues),
      expected_(map::expected_vertices(views.map().graph(), clues)),
      preferred_(preferred),
      options_(options),
      limit_(vertices.empty() ? 0 : std::ranges::max(vertices) + 1),
      unsearched_(views_to_search(views, vertices, scan_.planar)) {
  constexpr double kWindowReach = 8;
  scan_.find_walls();
  const double cost = static_cast<double>(unsearched_.size()) * (scan_.planar ? 1 : kCostIn3d);
  if (cost <= kAffordableSteps * options.search_pace) return;
  const PoseGraph& graph = views.map().graph();
  const auto is_unlikely = [&](ViewId view) {
    return std::ranges::count(expected_, view.vertex) == 0 &&
           !(clues.gnss && map::may_be_near(graph, view.vertex, *clues.gnss, kWindowReach));
  };
  std::ranges::copy_if(unsearched_, std::back_inserter(put_off_), is_unlikely);
  std::erase_if(unsearched_, is_unlikely);
}

std::optional<Verdict> PlaceSearch::advance(PlaceViews& views) {
  const PoseGraph& graph = views.map().graph();
  const double unit = scan_.planar ? 1 : kCostIn3d;
  // This step's share and the next one's.
  const auto soon = static_cast<std::ptrdiff_t>(
      std::min(2 * options_.search_pace / unit + 1, static_cast<double>(unsearched_.size())));
  views.map().read_ahead(std::vector(unsearched_.rbegin(), unsearched_.rbegin() + soon));

  for (const double end = work_ + options_.search_pace; work_ < end;) {
    if (!unsearched_.empty()) {
      correlate(views.map(), unsearched_.back());
      unsearched_.pop_back();
      work_ += unit;
    } else if (!unexamined_.empty()) {
      candidates_.push_back(examine(scan_, views, unexamined_.back().fix, options_));
      unexamined_.pop_back();
      work_ += kCostOfExamining * unit;
    } else if (!peaks_.empty()) {
      take_more(graph);
    } else {
      Verdict verdict = judge(graph, candidates_, clues_, preferred_);
      if (put_off_.empty() || (verdict.winner && verdict.winner->standing == Standing::plain))
        return verdict;
      unsearched_ = std::exchange(put_off_, {});
      round_ = 0;
      return std::nullopt;
    }
  }
  return std::nullopt;
}

Verdict PlaceSearch::finish(PlaceViews& views) {
  while (true) {
    if (std::optional<Verdict> verdict = advance(views)) return std::move(*verdict);
  }
}

void PlaceSearch::correlate(const map::Reader& map, ViewId view) {
  const PoseGraph& graph = map.graph();
  const Submap submap = map.view(view.vertex, view.slot);
  const double lift = lift_at(graph, view.vertex);
  const double across = correlator_.resolution();
  const double tilt = scan_.planar ? 0 : 0.1;
  const Covariance roughness = diagonal_covariance(
      {.linear = {across, across, scan_.planar ? 0 : across}, .angular = {tilt, tilt, 0.04}});
  const bool is_expected = std::ranges::count(expected_, view.vertex) > 0;
  const double least =
      is_expected ? kLeastPeak / 2 : std::max(kLeastPeak, kShareOfTopPeak * top_score_);
  for (const Correlator::Peak& peak : correlator_.peaks(submap, lift, least)) {
    Pose3 pose = Pose3::from_planar(peak.T_vertex_robot);
    pose.position.z = lift;
    Fix fix = map::from_nearest_vertex(graph, {view.vertex, {.mean = pose}}, limit_);
    fix.T_vertex_robot.covariance = roughness;
    peaks_.push_back({fix, peak.score});
    top_score_ = std::max(top_score_, peak.score);
  }
}

/// Zero, unless one of the two drives had no robot file and so took the sensor for its origin.
double PlaceSearch::lift_at(const PoseGraph& graph, VertexId vertex) const {
  const double taught = graph.runs()[graph.vertices()[vertex].run].T_robot_sensor.position.z;
  return scan_.planar || (taught != 0 && sensor_height_ != 0) ? 0 : taught - sensor_height_;
}

/// Leaves one peak for each place and pass. A pass that only sees the place from afar gives way to
/// one that was there, if odometry can be trusted between the two.
void PlaceSearch::shortlist(const PoseGraph& graph) {
  constexpr double kOnePass = 12;
  constexpr double kTrustedWay = 200;
  constexpr double kAfar = 1.5;
  const double tolerance = 2.2 * correlator_.resolution();
  std::ranges::stable_sort(peaks_, {}, [&](const Peak& peak) {
    return std::pair(offset_from_way(graph, peak.fix) > kAfar, -peak.score);
  });
  std::vector<Peak> kept;
  std::multimap<double, std::pair<Pose2, std::size_t>> by_x;
  for (const Peak& peak : peaks_) {
    const Pose2 pose =
        (graph.vertices()[peak.fix.vertex].T_map_vertex * peak.fix.T_vertex_robot.mean).planar();
    const double most_way = offset_from_way(graph, peak.fix) > kAfar ? kTrustedWay : kOnePass;
    const auto end = by_x.upper_bound(pose.position.x + tolerance);
    const auto same =
        std::find_if(by_x.lower_bound(pose.position.x - tolerance), end, [&](const auto& entry) {
          const auto& [other, index] = entry.second;
          return distance(other.position, pose.position) < tolerance &&
                 std::abs(wrap_angle(other.yaw - pose.yaw)) < 0.2 &&
                 way_between(graph, kept[index].fix.vertex, peak.fix.vertex) < most_way;
        });
    if (same != end) {
      Peak& twin = kept[same->second.second];
      twin.score = std::max(twin.score, peak.score);
      continue;
    }
    by_x.emplace(pose.position.x, std::pair(pose, kept.size()));
    kept.push_back(peak);
  }
  peaks_ = std::move(kept);
  std::ranges::stable_sort(peaks_, {}, &Peak::score);
}

void PlaceSearch::take_more(const PoseGraph& graph) {
  constexpr std::size_t kMostExpected = 12;
  std::size_t count = kFirstRound;
  if (round_++ == 0) {
    shortlist(graph);
    for (std::size_t i = peaks_.size(); i-- > 0 && unexamined_.size() < kMostExpected;) {
      if (std::ranges::count(expected_, peaks_[i].fix.vertex) == 0) continue;
      unexamined_.push_back(peaks_[i]);
      peaks_.erase(peaks_.begin() + static_cast<std::ptrdiff_t>(i));
    }
    std::erase_if(peaks_,
                  [this](const Peak& peak) { return peak.score < kShareOfTopPeak * top_score_; });
  } else {
    // Among rows, the right place may be any of hundreds that correlate alike.
    const auto fit_of = [](const Candidate& one) { return one.evidence.fit; };
    const Candidate& best = *std::ranges::max_element(candidates_, {}, fit_of);
    const bool is_crowded = std::ranges::count_if(candidates_, [&](const Candidate& other) {
                              return fit_of(other) > 0.8 * fit_of(best);
                            }) > std::ssize(candidates_) / 4;
    const bool has_hope = best.standing >= Standing::changed;
    count = has_hope && is_crowded                            ? peaks_.size()
            : round_ == 2 && best.standing != Standing::plain ? kSecondRound
                                                              : 0;
    if (count == 0) peaks_.clear();
  }
  for (; count > 0 && !peaks_.empty(); --count, peaks_.pop_back())
    unexamined_.push_back(peaks_.back());
  // Neighbours share a view, which is then prepared once.
  std::ranges::stable_sort(unexamined_, {}, [](const Peak& peak) { return peak.fix.vertex; });
}

}  // namespace retrace::lidar
