#include "retrace/map/tracking.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "retrace/core/checked.hpp"
#include "retrace/map/clues.hpp"

namespace retrace {
namespace {

constexpr int kNearbyHops = 4;

/// Of the position in the plane: the least sigma, and the direction of the greatest.
struct Ellipse {
  double narrow = 0;
  double long_axis = 0;
};

Ellipse ellipse_of(const Covariance& c) {
  const Vec2 lean{(c[0] - c[7]) / 2, c[1]};
  return {std::sqrt(std::max((c[0] + c[7]) / 2 - norm(lean), 0.0)), angle_of(lean) / 2};
}

}  // namespace

std::vector<VertexId> SearchScope::vertices(const PoseGraph& graph) const {
  std::vector<VertexId> all(only ? 0 : std::min<std::size_t>(graph.vertices().size(), limit));
  std::iota(all.begin(), all.end(), 0);
  if (only) all = *only;
  std::erase_if(all, [&graph](VertexId vertex) { return graph.is_removed(vertex); });
  return all;
}

void Tracking::restart(SearchScope scope) {
  const std::optional<GnssFix> gnss = gnss_;
  *this = Tracking(*graph_, limits_);
  scope_ = std::move(scope);
  gnss_ = gnss;
}

Clues Tracking::clues() const {
  // Further than this, odometry has no more than a rough idea of where a hint was, m.
  constexpr double kHintsHoldFor = 3;
  Clues clues{.gnss = gnss_};
  if (fix_) {
    if ((!is_displaced() || is_still_likely_) && has_prior()) clues.last = fix_;
  } else if (length_of(since_restart_) < kHintsHoldFor) {
    clues.start = scope_.hint;
    clues.told = scope_.told;
    clues.turned_about = scope_.turned_about;
    clues.moved = since_restart_;
    if (const std::optional<Fix>& kept = scope_.kept)
      clues.last = {kept->vertex, {.mean = kept->T_vertex_robot.mean * since_restart_}};
    clues.trusts_last = true;
  }
  return clues;
}

std::optional<VertexId> Tracking::likeliest_vertex() const {
  for (const std::optional<Fix>& known : {fix_, scope_.told, scope_.kept}) {
    if (known) return known->vertex;
  }
  return scope_.hint;
}

void Tracking::advance(const UncertainPose& motion, bool is_seen,
                       const std::optional<Covariance>& likely_error) {
  if (fix_) {
    fix_->T_vertex_robot = fix_->T_vertex_robot * motion;
    likely_error_ =
        likely_error_ * UncertainPose{motion.mean, likely_error.value_or(motion.covariance)};
    likely_error_.mean = {};
  } else {
    since_restart_ = since_restart_ * motion.mean;
  }
  for (Fix& rival : rivals_) rival.T_vertex_robot = rival.T_vertex_robot * motion;
  // A step of millimetres between two frames is the noise of a robot at rest.
  const double length = length_of(motion.mean);
  blind_distance_ += is_seen && length < 0.005 ? 0 : length;
}

void Tracking::take(const Fix& fix, const std::optional<Covariance>& likely_error) {
  constexpr double kAlongWay = 0.6;  // rad
  const UncertainPose& pose = fix.T_vertex_robot;
  const auto [narrow, long_axis] = ellipse_of(pose.covariance);
  is_between_walls_ = limits_.largest_slide > 0 && narrow < limits_.largest_sigma / 5 &&
                      pose.position_sigma() > limits_.largest_sigma / 3 &&
                      std::abs(std::remainder(pose.mean.planar().yaw + long_axis, kPi)) < kAlongWay;
  fix_ = fix;
  likely_error_ = {.covariance = likely_error.value_or(pose.covariance)};
  is_matched_ = true;
  objection_ = Objection::none;
  blind_distance_ = 0;
}

void Tracking::end_search(std::string finding, std::vector<Fix> rivals) {
  is_searching_ = false;
  finding_ = std::move(finding);
  rivals_ = std::move(rivals);
}

double Tracking::lateral_sigma() const {
  const Covariance& covariance = fix().T_vertex_robot.covariance;
  return is_between_walls_ ? ellipse_of(covariance).narrow : std::sqrt(covariance[7]);
}

double Tracking::largest_sigma() const {
  return is_between_walls_ ? limits_.largest_slide : limits_.largest_sigma;
}

const Fix& Tracking::fix() const { return checked(fix_); }

bool Tracking::is_lost() const {
  return fix_ && (is_displaced() || blind_distance_ > limits_.blind_distance ||
                  !(fix_->T_vertex_robot.position_sigma() <= largest_sigma()));
}

bool Tracking::has_prior() const {
  return fix_ && fix_->T_vertex_robot.position_sigma() <= 2 * largest_sigma();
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
  fix_ = map::from_nearest_vertex(*graph_, fix(), scope_.limit);
  return length_of(fix().T_vertex_robot.mean);
}

std::string Tracking::reason() const {
  std::string finding = finding_.empty() ? "searching the map" : finding_;
  if (!fix_) return finding;
  if (objection_ == Objection::contradiction)
    return "the scans pass through taught walls, so this may be another place; " + finding;
  if (objection_ == Objection::sudden_change)
    return "the scene changed all at once, as if the robot had been moved; " + finding;
  if (blind_distance_ > limits_.blind_distance) {
    return fmt::format("no match to the map for {:.1f} m; {}", blind_distance_, finding);
  }
  return fmt::format("the position is uncertain by {:.2f} m; {}",
                     fix_->T_vertex_robot.position_sigma(), finding);
}

}  // namespace retrace
