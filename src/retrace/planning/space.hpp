#pragma once

#include <vector>

#include "retrace/planning/lateral_cost.hpp"

namespace retrace {

/// Two places on the inside of a corner that are one position in the plane. Passing from one to
/// the other is a turn on the spot.
struct Wormhole {
  Place entry;
  Place exit;
};

/// A window of a curvilinear frame, tabulated for speed. Its bounds are the corridor less the
/// singular regions: the places inside a corner that lie nearer to another part of that corner than
/// to their own p, and where the frame therefore folds over itself.
class Space {
 public:
  static constexpr double kSpacing = 0.05;

  Space(const Frame& frame, double from, double to);

  Vec2 position(Place place) const;
  /// The body's heading on an edge with this dq/dp, as a unit vector and as a continuous yaw.
  Vec2 heading(Place place, double slope) const;
  double yaw(Place place, double slope) const;
  /// The slope that gives the body a yaw. Empty where that would take it backwards in p.
  std::optional<double> slope_for(Place place, double yaw) const;
  double route_yaw(double p) const;
  /// How much the route turns, either way, from the window's start to `p`.
  double turned(double p) const;

  Interval bounds(double p) const;
  /// The least and the greatest q of the whole window.
  Interval extent() const { return extent_; }
  bool contains(Place place) const;
  /// Whether a straight edge stays within bounds, given that its ends do.
  bool contains(Place a, Place b) const;

  std::vector<Wormhole> wormholes() const;

 private:
  struct Station {
    Vec2 position;
    Vec2 tangent;
    double yaw = 0;
    double turned = 0;
    double advance = 1;  ///< ds/dp along the tangent, up to the next station
    double turn = 0;     ///< dyaw/dp
    Widths corridor;
    Interval bounds;
  };
  struct Between {
    const Station& a;
    const Station& b;
    double share;
  };

  Between around(double p) const;
  double forward_rate(Place place) const;
  double singular_beyond(std::size_t station, double side, double width) const;
  void add_wormholes(double q, std::vector<Wormhole>& wormholes) const;
  double p_of(std::size_t station) const { return from_ + static_cast<double>(station) * kSpacing; }

  double from_;
  double direction_;
  std::vector<Station> stations_;
  Interval extent_;
  Interval always_open_;
};

}  // namespace retrace
