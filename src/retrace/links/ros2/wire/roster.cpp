#include "retrace/links/ros2/wire/roster.hpp"

#include "retrace/links/ros2/wire/clock.hpp"

namespace retrace::ros2 {

void Roster::add(std::uint64_t number, Endpoint endpoint) {
  const std::lock_guard lock(mutex_);
  entries_.try_emplace(number, Entry{.found_at = steady_seconds()}).first->second.endpoint =
      std::move(endpoint);
}

void Roster::remove(std::uint64_t number) {
  constexpr std::size_t kVisitorsKept = 1024;
  const std::lock_guard lock(mutex_);
  const auto entry = entries_.extract(number);
  if (!entry) return;
  const auto& [endpoint, found_at] = entry.mapped();
  if (!endpoint.publishes || steady_seconds() - found_at > kDiscoveryTime) return;
  if (visitors_.size() >= kVisitorsKept) visitors_.pop_front();
  visitors_.emplace_back(endpoint.topic, number);
}

bool Roster::has(std::uint64_t number) const {
  const std::lock_guard lock(mutex_);
  return entries_.contains(number);
}

std::vector<Endpoint> Roster::endpoints() const {
  const std::lock_guard lock(mutex_);
  std::vector<Endpoint> all;
  all.reserve(entries_.size());
  for (const auto& [number, entry] : entries_) all.push_back(entry.endpoint);
  return all;
}

std::vector<std::uint64_t> Roster::take_visitors(std::string_view topic) {
  const std::lock_guard lock(mutex_);
  std::vector<std::uint64_t> taken;
  std::erase_if(visitors_, [&](const auto& visitor) {
    if (visitor.first == topic) taken.push_back(visitor.second);
    return visitor.first == topic;
  });
  return taken;
}

}  // namespace retrace::ros2
