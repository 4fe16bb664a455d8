#include "retrace/map/tracking.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "retrace/core/checked.hpp"

namespace retrace {
namespace {

constexpr int kNearbyHops = 4;

}  // namespace

std::vector<VertexId> SearchScope::vertices(const PoseGraph& graph) const {
  if (only) return *only;
  std::vector<VertexId> all(std::min<std::size_t>(graph.vertices().size(), limit));
  std::iota(all.begin(), all.end(), 0);
  return all;
}

void Tracking::restart(SearchScope scope) {
  *this = Tracking(*graph_, limits_);
  scope_ = std::move(scope);
}

void Tracking::advance(const UncertainPose& motion, bool is_seen) {
  if (fix_) fix_->T_vertex_robot = fix_->T_vertex_robot * motion;
  // A step of millimetres between two frames is the noise of a robot at rest.
  const double length = length_of(motion.mean);
  blind_distance_ += is_seen && length < 0.005 ? 0 : length;
}

void Tracking::take(const Fix& fix) {
  fix_ = fix;
  is_matched_ = true;
  is_displaced_ = false;
  blind_distance_ = 0;
}

void Tracking::end_search(std::string finding) {
  is_searching_ = false;
  finding_ = std::move(finding);
}

const Fix& Tracking::fix() const { return checked(fix_); }

bool Tracking::is_lost() const {
  return fix_ && (is_displaced_ || blind_distance_ > limits_.blind_distance ||
                  !(fix_->T_vertex_robot.position_sigma() <= limits_.largest_sigma));
}

bool Tracking::has_prior() const {
  return fix_ && fix_->T_vertex_robot.position_sigma() <= 2 * limits_.largest_sigma;
}

bool Tracking::move_to(VertexId vertex) {
  if (!fix_ || vertex == fix_->vertex) return fix_.has_value();
  for (const auto& [id, T_old_new] : graph_->around(fix_->vertex, kNearbyHops)) {
    if (id != vertex) continue;
    fix_ = {vertex, T_old_new.inverse() * fix_->T_vertex_robot};
    return true;
  }
  return false;
}

double Tracking::move_to_nearest() {
  constexpr double kHysteresis = 0.2;
  const Pose3 T_robot_vertex = fix().T_vertex_robot.mean.inverse();
  VertexId nearest = fix().vertex;
  // A camera sees only ahead, so for it a vertex that faces elsewhere is far away.
  const bool is_camera = graph_->runs().front().sensor == Sensor::stereo;
  const auto remoteness = [is_camera](const Pose3& pose) {
    return length_of(pose) + (is_camera ? 2 * turn_of(pose) : 0);
  };
  double least = remoteness(T_robot_vertex) - kHysteresis;
  for (const auto& [id, T_vertex_other] : graph_->around(fix().vertex, kNearbyHops)) {
    const double gap = remoteness(T_robot_vertex * T_vertex_other.mean);
    if (gap >= least || id >= scope_.limit) continue;
    least = gap;
    nearest = id;
  }
  move_to(nearest);
  return length_of(fix().T_vertex_robot.mean);
}

std::string Tracking::reason() const {
  std::string finding = finding_.empty() ? "searching the map" : finding_;
  if (!fix_) return finding;
  if (is_displaced_)
    return "the scene changed all at once, as if the robot had been moved; " + finding;
  if (blind_distance_ > limits_.blind_distance) {
    return fmt::format("no match to the map for {:.1f} m; {}", blind_distance_, finding);
  }
  return fmt::format("the position is uncertain by {:.2f} m; {}",
                     fix_->T_vertex_robot.position_sigma(), finding);
}

}  // namespace retrace
