#include "retrace/navigation/history.hpp"

#include <algorithm>

namespace retrace {

std::uint64_t History::add(Event event) {
  const std::scoped_lock lock(mutex_);
  event.number = std::max(event.number, events_.empty() ? 1 : events_.back().number + 1);
  if (events_.size() == kMostEvents) events_.pop_front();
  return events_.emplace_back(std::move(event)).number;
}

std::vector<Event> History::since(std::uint64_t number) const {
  const std::scoped_lock lock(mutex_);
  return {std::ranges::upper_bound(events_, number, {}, &Event::number), events_.end()};
}

}  // namespace retrace
