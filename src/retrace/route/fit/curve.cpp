#include "retrace/route/fit/curve.hpp"

#include <algorithm>

namespace retrace::route {
namespace {

constexpr double kNodeSpacing = 0.1;
constexpr double kMostSmoothing = 8;

double turn_between(Vec2 before, Vec2 at, Vec2 after) {
  return std::atan2(cross(at - before, after - at), dot(at - before, after - at));
}

struct KnotShape {
  double curvature = 0;  ///< Zero at a corner, which is no sample of a curve
  double smoothing = 0;
};

KnotShape shape_at(std::span<const FitKnot> knots, std::size_t index, const CurveGoals& goals) {
  if (knots.size() < 3) return {.smoothing = goals.least_smoothing};
  index = std::clamp<std::size_t>(index, 1, knots.size() - 2);
  const Vec2 at = knots[index].position();
  const double before = distance(knots[index - 1].position(), at);
  const double after = distance(at, knots[index + 1].position());
  const double turn = turn_between(knots[index - 1].position(), at, knots[index + 1].position());
  // The spline cuts a corner by smoothing * sin(turn / 2) / sqrt(2).
  const double affordable = 1.3 * goals.tolerance / std::max(1e-9, std::sin(std::abs(turn) / 2));
  constexpr double kGentleTurn = 0.7;
  return {.curvature = std::abs(turn) < kGentleTurn ? 2 * turn / (before + after) : 0,
          .smoothing = std::max(goals.least_smoothing, std::min({0.4 * std::min(before, after),
                                                                 affordable, kMostSmoothing}))};
}

Waypoint waypoint_between(const Waypoint& a, const Waypoint& b, double share) {
  Waypoint point{.pose = {lerp(a.pose.position, b.pose.position, share)},
                 .z = std::lerp(a.z, b.z, share),
                 .corridor = share < 0.5 ? a.corridor : b.corridor};
  if (a.corridor && b.corridor) {
    point.corridor = {.left = std::lerp(a.corridor->left, b.corridor->left, share),
                      .right = std::lerp(a.corridor->right, b.corridor->right, share)};
  }
  return point;
}

}  // namespace

FittedCurve::FittedCurve(std::span<const FitKnot> knots, const CurveGoals& goals)
    : knots_(knots), goals_(goals) {
  lay_nodes();
  curve_ = smoothing_spline(nodes_);
  widen_turns();
  enforce_tolerance();
}

void FittedCurve::lay_nodes() {
  double along = 0;
  for (std::size_t k = 0; k + 1 < knots_.size(); ++k) {
    const KnotShape first = shape_at(knots_, k, goals_);
    const KnotShape second = shape_at(knots_, k + 1, goals_);
    const Vec2 chord = knots_[k + 1].position() - knots_[k].position();
    const double length = norm(chord);
    // Where both ends bend the same way the points sample a curve, and its chords would lie inside.
    const double curvature = std::clamp(0.0, std::min(first.curvature, second.curvature),
                                        std::max(first.curvature, second.curvature));
    const double sagitta = curvature * square(length) / 8;
    const double bulge = std::abs(sagitta) < goals_.tolerance / 2 ? sagitta : 0;

    node_of_knot_.push_back(nodes_.size());
    const int pieces = std::max(1, static_cast<int>(std::lround(length / kNodeSpacing)));
    for (int i = 0; i < pieces; ++i) {
      const double share = static_cast<double>(i) / pieces;
      straight_.push_back(waypoint_between(knots_[k].point, knots_[k + 1].point, share));
      nodes_.push_back({.target = straight_.back().pose.position -
                                  (4 * share * (1 - share) * bulge / length) * left_of(chord),
                        .along = along + share * length,
                        .smoothing = share < 0.5 ? first.smoothing : second.smoothing});
    }
    along += length;
  }
  node_of_knot_.push_back(nodes_.size());
  straight_.push_back(knots_.back().point);
  nodes_.push_back({.target = knots_.back().position(), .along = along});
}

double FittedCurve::turn_at(std::size_t node) const {
  if (node == 0 || node + 1 == curve_.size()) return 0;
  return turn_between(curve_[node - 1], curve_[node], curve_[node + 1]);
}

bool FittedCurve::is_tighter(std::size_t node, double radius) const {
  if (node == 0 || node + 1 == curve_.size()) return false;
  const double width =
      distance(curve_[node - 1], curve_[node]) + distance(curve_[node], curve_[node + 1]);
  return std::abs(turn_at(node)) * radius >= width / 2;
}

void FittedCurve::widen_turns() {
  constexpr int kRounds = 20;
  constexpr double kGrowth = 1.2;
  // Smoothing opens a corner, but draws a hairpin or a circle tighter.
  constexpr double kLargestTurn = 2.1;
  for (int round = 0; round < kRounds; ++round) {
    std::vector<double> heading(nodes_.size());
    for (std::size_t i = 1; i < nodes_.size(); ++i) heading[i] = heading[i - 1] + turn_at(i);
    bool has_changed = false;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      if (!is_tighter(i, goals_.radius)) continue;
      const double smoothing = kGrowth * nodes_[i].smoothing;
      std::size_t first = i;
      std::size_t last = i;
      double shift = 0;
      while (first > 0 && nodes_[i].along - nodes_[first].along < 3 * smoothing) --first;
      while (last + 1 < nodes_.size() && nodes_[last].along - nodes_[i].along < 3 * smoothing)
        ++last;
      for (std::size_t j = first; j <= last; ++j)
        shift = std::max(shift, distance(curve_[j], nodes_[j].target));
      if (shift < goals_.tolerance && smoothing < kMostSmoothing &&
          std::abs(heading[last] - heading[first]) < kLargestTurn) {
        for (std::size_t j = first; j <= last; ++j)
          nodes_[j].smoothing = std::max(nodes_[j].smoothing, smoothing);
        has_changed = true;
      }
      i = last;
    }
    if (!has_changed) return;
    curve_ = smoothing_spline(nodes_);
  }
}

/// For each node, how far it is from its place on the lines, or its knot's points from the curve.
std::vector<double> FittedCurve::deviations() const {
  std::vector<double> gaps(nodes_.size());
  for (std::size_t i = 0; i < gaps.size(); ++i)
    gaps[i] = distance(curve_[i], straight_[i].pose.position);
  constexpr std::size_t kSearched = 10;
  for (std::size_t k = 0; k < knots_.size(); ++k) {
    const std::size_t node = node_of_knot_[k];
    for (const Waypoint& member : knots_[k].members) {
      const Vec2 point = member.pose.position;
      double gap = distance(point, curve_[node]);
      const std::size_t end = std::min(node + kSearched, curve_.size() - 1);
      for (std::size_t i = node - std::min(node, kSearched); i < end && gap > gaps[node]; ++i) {
        gap = std::min(gap, distance(point, lerp(curve_[i], curve_[i + 1],
                                                 nearest_share(point, curve_[i], curve_[i + 1]))));
      }
      gaps[node] = std::max(gaps[node], gap);
    }
  }
  return gaps;
}

/// Stiffens the springs that are stretched too far. Their targets are all within the tolerance, so
/// this ends; the bound on rounds is for a run of nodes that give way one by one.
void FittedCurve::enforce_tolerance() {
  constexpr int kPatientRounds = 40;
  constexpr int kRounds = 80;
  for (int round = 0; round < kRounds; ++round) {
    const std::vector<double> gaps = deviations();
    if (*std::max_element(gaps.begin(), gaps.end()) <= goals_.tolerance) return;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      if (gaps[i] > 0.98 * goals_.tolerance) nodes_[i].smoothing *= 0.8;
      if (round >= kPatientRounds) nodes_[i].smoothing *= 0.8;
    }
    curve_ = smoothing_spline(nodes_);
  }
}

double FittedCurve::deviation() const {
  const std::vector<double> gaps = deviations();
  return *std::max_element(gaps.begin(), gaps.end());
}

std::vector<std::size_t> FittedCurve::corners(double radius) const {
  std::vector<std::size_t> corners;
  if (knots_.size() < 3) return corners;
  const auto cut_at = [this](std::size_t knot) {
    return distance(curve_[node_of_knot_[knot]], knots_[knot].position());
  };
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    if (!is_tighter(i, radius)) continue;
    const auto inner_end = node_of_knot_.end() - 2;
    const auto knot_after = [&](std::size_t node) {
      return static_cast<std::size_t>(std::lower_bound(node_of_knot_.begin() + 1, inner_end, node) -
                                      node_of_knot_.begin());
    };
    // Of the knots in and beside this turn, the corner is the one that the curve cuts most.
    std::size_t best = knot_after(i);
    if (best > 1 &&
        i - node_of_knot_[best - 1] < node_of_knot_[best] - std::min(i, node_of_knot_[best]))
      --best;
    while (is_tighter(i + 1, radius)) ++i;
    for (std::size_t k = best; k + 1 < knots_.size() && node_of_knot_[k] <= i; ++k) {
      if (cut_at(k) > cut_at(best)) best = k;
    }
    if (corners.empty() || best > corners.back()) corners.push_back(best);
  }
  return corners;
}

void FittedCurve::append_to(std::vector<Waypoint>& route, bool in_reverse) const {
  for (std::size_t i = 0; i < curve_.size(); ++i) {
    const std::size_t from = std::min(i, curve_.size() - 2);
    const Vec2 ahead = curve_[from + 1] - curve_[from];
    const double behind = i > 0 ? distance(curve_[i - 1], curve_[i]) : 0;
    // The tangent of the circle through this node and its neighbours.
    const double yaw = angle_of(in_reverse ? -ahead : ahead) -
                       turn_at(i) * norm(ahead) / std::max(1e-12, behind + norm(ahead));
    Waypoint point = straight_[i];
    if (point.corridor) {
      // The corridor's edges stay where the file put them.
      const double shift = cross(unit_vector(yaw), curve_[i] - point.pose.position);
      point.corridor = {.left = std::max(0.0, point.corridor->left - shift),
                        .right = std::max(0.0, point.corridor->right + shift)};
    }
    point.pose = {curve_[i], wrap_angle(yaw)};
    route.push_back(point);
  }
}

}  // namespace retrace::route
