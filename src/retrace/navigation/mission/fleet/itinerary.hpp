#pragma once

#include <deque>

#include "retrace/core/order.hpp"
#include "retrace/map/site_frame.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace::navigation {

/// Why an order is not taken.
class OrderRefusal : public InputError {
 public:
  explicit OrderRefusal(FleetError error)
      : InputError(error.cause), error_(std::make_shared<const FleetError>(std::move(error))) {}
  const FleetError& error() const { return *error_; }

 private:
  std::shared_ptr<const FleetError> error_;
};

/// A node of an order on the taught network, and the way to it from the one before.
struct Leg {
  Stop stop;  ///< It faces as the node asks
  Spot from;
  double length = 0;
  Station station;            ///< With the heading of its place, if it is one
  std::optional<double> yaw;  ///< The node's own, which counts for more; from the taught one
  bool must_turn = false;     ///< To that, on the spot
  std::optional<Spot> twin;   ///< Of a junction
};

/// Lays orders onto the taught network. Whatever it is given must outlive it, and all but
/// `position_of` throw OrderRefusal.
class Itinerary {
 public:
  Itinerary(const PoseGraph& graph, const map::SiteFrame& frame, const Robot& robot,
            const NavigationOptions& options)
      : graph_(graph), frame_(frame), robot_(robot), options_(options) {}

  /// One for each node. A robot that stands near the first gets a way from `start`.
  std::deque<Leg> legs_of(const Order& order, const std::optional<Spot>& start) const;
  /// Whether this robot can drive the legs from `first` on, and face as their nodes ask.
  void require_drivable(const Order& order, const std::deque<Leg>& legs, std::size_t first,
                        const std::optional<Stance>& start) const;
  Vec2 position_of(const Leg& leg) const {
    return frame_.pose_of(leg.stop.spot) * leg.station.offset;
  }

 private:
  Leg place(const OrderNode& node) const;
  std::vector<Pass> way_of(const OrderEdge& edge, const Leg& from, const Leg& to) const;
  void require_passable(const OrderEdge& edge, const std::vector<Pass>& way) const;
  void require_same_line(const OrderEdge& edge, const std::vector<Pass>& way) const;
  Lane lane_of(const OrderEdge& edge, const std::vector<Pass>& way, bool knows_corridors) const;
  std::vector<Span> approach(Spot start, const OrderNode& node, const Leg& leg) const;
  void face(const OrderNode& node, Leg& leg) const;

  const PoseGraph& graph_;
  const map::SiteFrame& frame_;
  const Robot& robot_;
  const NavigationOptions& options_;
};

}  // namespace retrace::navigation
