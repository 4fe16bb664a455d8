#pragma once

#include <string>

#include "retrace/safety/senses/glance.hpp"

namespace retrace::safety {

/// Where one sensor sees, and where it should and does not.
class Coverage {
 public:
  /// In rising order of what they decide, where sensors differ about a place.
  enum class View : std::uint8_t {
    outside,  ///< A fixed blind zone, or too far
    blank,    ///< The sensor faces it, but has never seen anything there
    seen,
    lost,  ///< It has seen there, and not for its time-out
  };

  /// `facing` is the middle of the half that it is taken to be there for, rad.
  Coverage(Vec2 sensor, double facing, double timeout);

  void add(const Glance& glance, double t);
  /// Call it at every step, before the rest.
  void age(double t);

  /// Of a place in the robot's frame.
  View view_of(Vec2 place) const;
  bool has_ever_seen(double bearing) const {
    return bearings_[Glance::index_of(bearing)].reach > 0;
  }
  bool sees_nothing() const { return seen_ == 0; }
  /// Its widest blind sector in words, unless that is a fixed one or too narrow to matter.
  std::optional<std::string> blind_sector() const;

 private:
  struct Bearing {
    float reach = 0;  ///< Zero until it has been seen
    float gap = 0;    ///< The angle of the unseen sector that it is part of
    double seen_at = 0;
    bool is_looked_at = true;
    View view = View::outside;
  };

  void measure_gaps();

  Vec2 sensor_;
  double facing_;
  double timeout_;
  std::array<Bearing, Glance::kBearings> bearings_;
  int seen_ = 0;
};

}  // namespace retrace::safety
