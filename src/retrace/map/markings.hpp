#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "retrace/core/goal.hpp"
#include "retrace/core/pose2.hpp"

namespace retrace {

/// Runs and vertices are numbered from zero, in the order in which they were made.
using RunId = std::uint32_t;
using VertexId = std::uint32_t;

/// A point of the taught ways.
struct Spot {
  VertexId vertex = 0;
  double along = 0;  ///< The vertex's path, m

  friend auto operator<=>(const Spot&, const Spot&) = default;
};

/// A piece of one run, in the order of the teach.
struct Span {
  Spot from;
  Spot to;
};

/// A stretch with less room between what stands at its two sides than a robot needs.
struct Narrow {
  Span span;
  double width = 0;  ///< At its tightest, m
};

enum class OneWay { none, as_taught, against_teach };

/// What holds on a stretch.
struct Rules {
  std::optional<double> left;  ///< The corridor's sides are those of the robot in the teach, m
  std::optional<double> right;
  std::optional<double> speed_limit;
  std::vector<std::string> tags;  ///< Sorted; these and the gate's name are in NFC
  std::string gate;
  OneWay one_way = OneWay::none;
  bool no_turning = false;
  bool no_reversing = false;
  bool no_leaving = false;
  std::optional<double> closed_until;  ///< By the site's clock; the largest number means for good
  bool is_removed = false;

  bool is_closed(double clock) const { return closed_until && clock < *closed_until; }
  friend bool operator==(const Rules&, const Rules&) = default;
};

/// The rules of every spot. It keeps only the spots at which they change.
class RuleMap {
 public:
  RuleMap() = default;
  explicit RuleMap(std::map<Spot, Rules> changes) : changes_(std::move(changes)) {}

  /// Just beyond a spot, and just short of it, in the order of the teach.
  const Rules& after(Spot spot) const { return preceding(changes_.upper_bound(spot)); }
  const Rules& before(Spot spot) const { return preceding(changes_.lower_bound(spot)); }
  const Rules& ahead(Spot spot, bool backwards) const {
    return backwards ? before(spot) : after(spot);
  }

  void change(Span span, const std::function<void(Rules&)>& edit);
  /// Each holds up to the next.
  const std::map<Spot, Rules>& changes() const { return changes_; }

 private:
  const Rules& preceding(std::map<Spot, Rules>::const_iterator next) const;

  std::map<Spot, Rules> changes_;
};

/// What a place asks of a robot that stops there, in the frame of the taught pose at its spot.
struct Station {
  Vec2 offset;
  std::optional<double> yaw;  ///< Without it, either way along the way will do
  bool is_charger = false;
};

/// All that an operator has written on a map, but its anchor.
struct Markings {
  std::map<std::string, Spot> places;
  std::map<std::string, Station> stations;  ///< By place; one that has none is on the line
  RuleMap rules;
  std::map<std::string, std::vector<RouteStep>> routes;
};

/// The markings from before the last edit.
struct Undo {
  std::string edit;  ///< In words
  Markings markings;
};

}  // namespace retrace
