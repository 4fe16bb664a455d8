#pragma once

#include "retrace/lidar/localization/evidence.hpp"
#include "retrace/map/tracking.hpp"

namespace retrace::lidar {

/// Goes on asking, while the robot drives, whether its fix is of the right place. A scan of the
/// next row matches too, so it compares each scan's evidence with what has been usual.
class CrossCheck {
 public:
  /// A search has chosen the place in spite of what this shows.
  void begin(const Evidence& accepted);

  /// Another vertex may have been learned on another day, and so fit suddenly worse.
  void change_view() { has_new_view_ = true; }

  Tracking::Objection objection_to(const Evidence& evidence) const;
  /// Takes the evidence of a match that was believed, `stride` metres after the last.
  void accept(const Evidence& evidence, double stride);

  /// By how much the fit usually changes from scan to scan, as it does for a laser that rocks.
  double unrest() const { return unrest_; }
  /// Whether things seen on the way have borne the fix out for some distance. Odometry from there
  /// then outweighs most changes, until `be_strict`.
  bool is_proven() const;
  /// For as long as the robot stays where it is.
  void be_strict() { strict_for_ = 0.5; }

 private:
  struct Usual {
    double fit = 0;
    double absent = 0;
    double post_scatter = 0;
  };

  std::optional<Usual> usual_;
  bool has_new_view_ = false;
  double unrest_ = 0;
  double excused_ = 0;  ///< The share of walls that a search has let be missing
  double proof_ = 0;    ///< How far the robot has come among things that were as taught, m
  double strict_for_ = 0;
};

}  // namespace retrace::lidar
