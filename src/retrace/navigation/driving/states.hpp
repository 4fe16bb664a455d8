#pragma once

#include <span>
#include <string_view>
#include <vector>

namespace retrace::navigation {

enum class DriverState {
  entering,
  following,
  approaching,
  giving_way,
  blocked,
  backing_up,
  arrived
};

enum class DriverEvent {
  placed,        ///< The robot has been put on a route, or on another part of it
  way_open,      ///< The plan runs on to the end of its leg
  way_shut,      ///< The plan ends before an obstacle, which is still some way off
  mover_ahead,   ///< Something that moves has the right of way
  no_motion,     ///< The robot is at the obstacle, or the controller finds no safe motion
  way_back,      ///< Backing up may help, and there is room for it
  backed_up,     ///< The robot is at the end of the way back, or can get no further
  leg_finished,  ///< It is at rest before a change of direction
  route_finished
};

struct Transition {
  std::vector<DriverState> from;
  DriverEvent event;
  DriverState to;
};

/// All that the route driver can do. docs/architecture.md shows it, and a test keeps the two alike.
std::span<const Transition> driver_transitions();
/// An event that the table does not give for a state leaves that state as it is.
DriverState after(DriverState state, DriverEvent event);

std::string_view name_of(DriverState state);
std::string_view name_of(DriverEvent event);

}  // namespace retrace::navigation
