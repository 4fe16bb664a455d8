#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "retrace/map/pose_graph.hpp"

namespace retrace {

/// The taught view of a vertex, or an experience. A slot may be given to a newer one, so the time
/// tells them apart.
struct ViewKey {
  VertexId vertex = 0;
  std::optional<std::uint8_t> slot;
  double t = 0;

  friend bool operator==(const ViewKey&, const ViewKey&) = default;
};

/// Keeps what was made from the submaps used last, so that memory does not grow with the map.
template <typename Item, typename Key = VertexId>
class SubmapCache {
 public:
  explicit SubmapCache(std::size_t capacity) : capacity_(capacity) {}

  void clear() { items_.clear(); }

  /// The key's item, from `make()` if it is not kept.
  template <typename Make>
  std::shared_ptr<Item> get(Key key, const Make& make) {
    const auto kept = std::find_if(items_.begin(), items_.end(),
                                   [&key](const auto& entry) { return entry.first == key; });
    if (kept != items_.end()) {
      std::rotate(kept, kept + 1, items_.end());
    } else {
      items_.emplace_back(key, std::make_shared<Item>(make()));
      if (items_.size() > capacity_) items_.erase(items_.begin());
    }
    return items_.back().second;
  }

 private:
  std::size_t capacity_;
  std::vector<std::pair<Key, std::shared_ptr<Item>>> items_;  ///< Least recently used first
};

}  // namespace retrace
