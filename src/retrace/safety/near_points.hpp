#pragma once

#include <vector>

#include "retrace/core/footprint.hpp"
#include "retrace/obstacles/sighting.hpp"

namespace retrace {

/// What the safety monitor brakes for, in the robot's present frame: the latest scan, and for a
/// while whatever new was last seen to enter a place that no sensor watches.
class NearPoints {
 public:
  /// Nothing is remembered beyond `reach`.
  NearPoints(Footprint body, double reach) : body_(std::move(body)), reach_(reach) {}

  /// The robot has moved.
  void carry(const Pose2& T_before_now);
  void replace(const Sighting& sighting, double t);
  /// Until the next `replace`.
  void add(const Sighting& sighting);

  const std::vector<Vec2>& positions() const { return positions_; }

 private:
  struct Noted {
    SolidPoint point;
    double t = 0;
  };

  Footprint body_;
  double reach_;
  std::vector<Vec2> positions_;
  std::vector<Noted> noted_;  ///< The new points within reach, the latest first
};

}  // namespace retrace
