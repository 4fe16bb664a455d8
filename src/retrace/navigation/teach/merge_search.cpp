#include "retrace/navigation/teach/merge_search.hpp"

#include <fmt/format.h>

#include <cmath>

#include "retrace/core/error.hpp"
#include "retrace/map/places.hpp"

namespace retrace::navigation {
namespace {

/// A teach cannot merge into its own last metres, where it would always find itself.
constexpr double kShortestLoop = 12;
/// Ways are searched this near to where odometry puts the robot, and further as it drifts.
constexpr double kMergeSearchRadius = 5;
constexpr double kMergeSearchDrift = 0.03;
constexpr double kMergeSearchPeriod = 0.5;
constexpr double kGoneFromWay = 4;
constexpr double kLongestBeside = 1.5;
constexpr int kMatchesToVerify = 3;

}  // namespace

MergeSearch::MergeSearch(Site& site, const std::vector<Target>& near) : site_(site) {
  if (near.size() > 1) throw InputError("a merge takes one place to look near");
  if (!near.empty()) near_ = map::spot_of(site.graph(), near.front());
}

void MergeSearch::step(const Senses& senses, const map::RunWriter& run) {
  Tracking& tracking = site_.tracking();
  const double offset = state_.candidate ? state_.candidate->offset : 0;
  if (offset <= site_.options().network.join_distance) beside_since_ = senses.tick.t;
  // From beside a way a camera sees little of what was taught, and may have taken like ground for
  // it.
  const bool is_doubtful =
      site_.locator().sensor() == Sensor::stereo && senses.tick.t - beside_since_ > kLongestBeside;
  const bool has_strayed = offset > kGoneFromWay || is_doubtful;
  if (has_strayed || (!tracking.is_placed() && !tracking.is_searching())) {
    state_.candidate.reset();
    state_.is_verified = false;
    matches_in_a_row_ = 0;
    if (senses.tick.t < next_search_ || !senses.stride.has_frame) return;
    next_search_ = senses.tick.t + kMergeSearchPeriod;
    site_.restart(scope(run));
    if (tracking.scope().vertices(site_.graph()).empty()) {
      state_.reason = "no taught way is near";
      return;
    }
  }
  tracking.set_limit(first_recent_vertex(run));
  site_.locator().localize(senses);
  site_.locator().settle(senses);
  if (senses.stride.has_frame)
    matches_in_a_row_ = tracking.is_matched() ? matches_in_a_row_ + 1 : 0;
  if (tracking.is_placed()) return judge(site_.whereabouts(tracking.scope().limit));
  state_ = {.reason = tracking.reason()};
}

VertexId MergeSearch::first_recent_vertex(const map::RunWriter& run) const {
  const std::vector<Vertex>& vertices = site_.graph().vertices();
  VertexId first = run.fix().vertex;
  while (first > 0 && vertices[first - 1].run == vertices[first].run &&
         vertices[first - 1].travelled > run.travelled() - kShortestLoop) {
    --first;
  }
  return first;
}

SearchScope MergeSearch::scope(const map::RunWriter& run) const {
  const std::vector<Vertex>& vertices = site_.graph().vertices();
  const VertexId limit = first_recent_vertex(run);
  const Pose3& centre = near_ ? vertices[near_->vertex].T_map_vertex : run.pose();
  const double radius = kMergeSearchRadius + (near_ ? 0 : kMergeSearchDrift * run.travelled());
  std::vector<VertexId> within;
  for (VertexId id = 0; id < limit; ++id) {
    const Vec3 at = vertices[id].T_map_vertex.position;
    if (distance({at.x, at.y}, {centre.position.x, centre.position.y}) < radius)
      within.push_back(id);
  }
  return {.only = std::move(within), .limit = limit};
}

void MergeSearch::judge(const Whereabouts& candidate) {
  const double allowed = site_.options().network.join_distance;
  const double turn = std::abs(std::remainder(candidate.turn, kPi));
  state_ = {.candidate = candidate};
  if (candidate.offset > allowed) {
    state_.reason =
        fmt::format("the robot is {:.2f} m from the taught way, and must be within {} m",
                    candidate.offset, allowed);
  } else if (site_.robot().is_car() && turn > kSmoothJunctionAngle) {
    state_.reason = fmt::format("a car must be within {} rad of the way's heading, not {:.2f}",
                                kSmoothJunctionAngle, turn);
  } else if (matches_in_a_row_ < kMatchesToVerify ||
             candidate.T_vertex_robot.position_sigma() > kSureOfJunction) {
    state_.reason = "the match is not sure yet";
  }
  state_.is_verified = state_.reason.empty();
}

}  // namespace retrace::navigation
