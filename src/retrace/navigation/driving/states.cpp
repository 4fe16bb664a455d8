#include "retrace/navigation/driving/states.hpp"

#include <algorithm>
#include <array>

namespace retrace::navigation {

std::span<const Transition> driver_transitions() {
  using enum DriverState;
  using enum DriverEvent;
  static const std::vector<Transition> kTable{
      {{entering, approaching, giving_way, blocked, backing_up, arrived}, placed, following},
      {{approaching, giving_way, blocked}, way_open, following},
      {{following, giving_way, blocked}, way_shut, approaching},
      {{following, approaching}, mover_ahead, giving_way},
      {{following, approaching, giving_way}, no_motion, blocked},
      {{following, approaching, giving_way, blocked}, way_back, backing_up},
      {{backing_up}, backed_up, following},
      {{approaching, giving_way, blocked}, leg_finished, following},
      {{following, approaching, giving_way, blocked}, route_finished, arrived}};
  return kTable;
}

DriverState after(DriverState state, DriverEvent event) {
  for (const Transition& row : driver_transitions()) {
    if (row.event == event && std::ranges::count(row.from, state) > 0) return row.to;
  }
  return state;
}

std::string_view name_of(DriverState state) {
  constexpr std::array kNames{"entering", "following",  "approaching", "giving_way",
                              "blocked",  "backing_up", "arrived"};
  return kNames.at(static_cast<std::size_t>(state));
}

std::string_view name_of(DriverEvent event) {
  constexpr std::array kNames{"placed",   "way_open",  "way_shut",     "mover_ahead",   "no_motion",
                              "way_back", "backed_up", "leg_finished", "route_finished"};
  return kNames.at(static_cast<std::size_t>(event));
}

}  // namespace retrace::navigation
