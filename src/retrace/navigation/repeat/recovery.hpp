#pragma once

#include <optional>
#include <string>

#include "retrace/navigation/perception/site.hpp"
#include "retrace/navigation/repeat/backtrack.hpp"

namespace retrace::navigation {

/// Decides when a repeat is too unsure of its place to drive on, and what it does then: it stands,
/// and after a while backs up to where it had the map. The site must outlive it.
class Recovery {
 public:
  explicit Recovery(Site& site) : site_(site) {}

  /// Call it at every step.
  void follow(const Senses& senses, const Location& location);
  /// Why a robot that is still placed must not drive on. Call it once the step has read the map.
  std::optional<std::string> doubt(const Senses& senses, const Location& location,
                                   const std::optional<Guidance>& guidance);
  /// Stands with `stop`, or backs up. `spot` is where the robot was on its route, if it had one and
  /// may reverse there.
  Proposal step(const Senses& senses, Command stop, std::optional<Spot> spot, Status& status);

  bool is_backing_up() const { return backtrack_.is_under_way(); }
  /// A spot at which the map has been lost so often that another way should be taken; once.
  std::optional<Spot> take_unusable_spot() { return std::exchange(unusable_spot_, std::nullopt); }

 private:
  void backtrack_from(Spot spot);

  Site& site_;
  std::optional<std::string> doubt_;  ///< It lasts until a frame matches
  double late_distance_ = 0;          ///< Driven since the disk last kept up with a frame, m
  bool is_held_for_disk_ = false;
  std::optional<double> lost_since_;
  Backtrack backtrack_;
  int backtracks_ = 0;
  double trouble_ = 0;  ///< The station at which the map was last lost
  std::optional<Spot> unusable_spot_;
};

}  // namespace retrace::navigation
