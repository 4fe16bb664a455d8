#pragma once

#include <deque>
#include <map>
#include <mutex>

#include "retrace/links/ros2/wire/node.hpp"

namespace retrace::ros2 {

/// Other nodes' endpoints, as a transport tells of their coming and going. Any thread may use it.
/// A publisher's number is that of its messages.
class Roster {
 public:
  void add(std::uint64_t number, Endpoint endpoint);
  void remove(std::uint64_t number);

  bool has(std::uint64_t number) const;
  std::vector<Endpoint> endpoints() const;
  /// As for a subscription to that topic.
  std::vector<std::uint64_t> take_visitors(std::string_view topic);

 private:
  struct Entry {
    Endpoint endpoint;
    double found_at = 0;
  };

  mutable std::mutex mutex_;
  std::map<std::uint64_t, Entry> entries_;
  std::deque<std::pair<std::string, std::uint64_t>> visitors_;
};

}  // namespace retrace::ros2
