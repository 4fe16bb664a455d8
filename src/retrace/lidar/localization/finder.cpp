#include "retrace/lidar/localization/finder.hpp"

#include "retrace/map/clues.hpp"

namespace retrace::lidar {
namespace {

/// With more, a new search is as quick.
constexpr std::size_t kMostFollowed = 24;

}  // namespace

void Finder::advance(const UncertainPose& motion) { since_scan_ = since_scan_ * motion; }

std::optional<Candidate> Finder::step(const Scan& scan, PlaceViews& views, Tracking& tracking) {
  constexpr std::size_t kMostShown = 8;
  if (rest_ >= 1) {
    --rest_;
    return std::nullopt;
  }
  std::optional<Verdict> verdict;
  if (rivals_.empty()) {
    verdict = search(scan, views, tracking);
  } else {
    verdict = compare_rivals(scan, views, tracking);
    since_scan_ = {};
  }
  if (!verdict) return std::nullopt;

  std::vector<Fix>& rivals = verdict->rivals;
  rivals_ = rivals.size() <= kMostFollowed ? verdict->followed : std::vector<Fix>{};
  rivals_.resize(std::min(rivals_.size(), kMostFollowed));
  rivals.resize(std::min(rivals.size(), kMostShown));
  for (Fix& rival : rivals) rival.T_vertex_robot = rival.T_vertex_robot * since_scan_;
  tracking.end_search(verdict->reason, std::move(rivals));
  if (verdict->winner)
    verdict->winner->fix.T_vertex_robot = verdict->winner->fix.T_vertex_robot * since_scan_;
  return std::move(verdict->winner);
}

std::optional<Verdict> Finder::search(const Scan& scan, PlaceViews& views, Tracking& tracking) {
  if (!search_) {
    since_scan_ = {};
    tracking.begin_search();
    search_.emplace(views, scan, tracking.scope().vertices(views.map().graph()), tracking.clues(),
                    tracking.likeliest_vertex(), options_);
  }
  std::optional<Verdict> verdict = search_->advance(views);
  if (!verdict) return std::nullopt;
  // However fast it may search, it works no harder on average than at the usual pace.
  const double work = search_->work();
  rest_ = work / LidarOptions().search_pace - work / options_.search_pace;
  search_.reset();
  return verdict;
}

Verdict Finder::compare_rivals(const Scan& scan, PlaceViews& views,
                               const Tracking& tracking) const {
  const PoseGraph& graph = views.map().graph();
  Witness witness(scan);
  witness.find_walls();
  std::vector<Candidate> candidates;
  for (const Fix& rival : rivals_) {
    const Fix now = map::from_nearest_vertex(
        graph, {rival.vertex, rival.T_vertex_robot * since_scan_}, tracking.scope().limit);
    candidates.push_back(examine(witness, views, now, options_));
  }
  return judge(graph, candidates, tracking.clues(), tracking.likeliest_vertex());
}

}  // namespace retrace::lidar
