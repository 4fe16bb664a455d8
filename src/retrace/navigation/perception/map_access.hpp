#pragma once

#include <optional>
#include <string>

#include "retrace/map/reader.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace::navigation {

/// A mission's dealings with its map's disk. The step says what it will want and hands over what is
/// to be stored; on a live drive it waits for neither. The map must outlive it.
class MapAccess {
 public:
  /// `writable` is the same map, or null where it may not change.
  MapAccess(const Map& map, Map* writable, const NavigationOptions& options);
  MapAccess(const MapAccess&) = delete;
  MapAccess& operator=(const MapAccess&) = delete;

  void begin_step(const Observation& observation);
  DiskTrouble end_step() { return {gate_.end_step(), write_fault_}; }

  const Map& map() const { return map_; }
  const PoseGraph& graph() const { return map_.graph(); }
  map::Reader reader() { return {map_, &gate_}; }
  /// Whether a submap has been late in this step.
  bool is_late() const { return gate_.first_late().has_value(); }
  /// Fetches the submaps of every way on from a vertex, some seconds before they are needed.
  void read_around(VertexId vertex);

  bool is_writable() const { return writable_ != nullptr; }
  /// Throws InputError for a map that may not change.
  Map& writable() const;
  /// Why nothing should be added to the map now; empty while it can be saved.
  const std::string& write_fault() const { return write_fault_; }
  /// For a change that the operator is told of. A failure shows in the next step's `write_fault`.
  void save() const;

 private:
  const Map& map_;
  Map* writable_;
  bool is_live_;
  double obstacle_range_;
  map::ReadGate gate_;
  std::string write_fault_;
  std::optional<VertexId> read_around_;
};

}  // namespace retrace::navigation
