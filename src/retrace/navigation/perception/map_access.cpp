#include "retrace/navigation/perception/map_access.hpp"

#include <utility>
#include <vector>

#include "retrace/core/error.hpp"
#include "retrace/lidar/mapping/mapper.hpp"

namespace retrace::navigation {

MapAccess::MapAccess(const Map& map, Map* writable, const NavigationOptions& options)
    : map_(map),
      writable_(writable),
      is_live_(options.is_live),
      obstacle_range_(options.lidar.obstacle_range) {
  if (is_live_) map.go_live();
}

void MapAccess::begin_step(const Observation& observation) {
  if (const std::optional<DiskTrouble>& replayed = observation.replayed_disk) {
    gate_.begin_replayed_step(replayed->first_late_read);
    write_fault_ = replayed->write_fault;
    return;
  }
  if (is_live_) gate_.begin_live_step();
  if (writable_ != nullptr) write_fault_ = writable_->write_fault(!is_live_);
}

// The neighbourhood holds the route ahead, and also the way back and every way of avoiding it.
void MapAccess::read_around(VertexId vertex) {
  if (!is_live_ || (std::exchange(read_around_, vertex) == vertex && !is_late())) return;
  // Each is about 20 m, or more, beyond the furthest submap that a step uses.
  constexpr int kStereoHops = 40;
  constexpr int kLidarHops = 10;
  const int hops =
      graph().runs().front().sensor == Sensor::stereo
          ? kStereoHops
          : kLidarHops + static_cast<int>(obstacle_range_ / lidar::Mapper::kCloudVertexSpacing);
  std::vector<VertexId> vertices;
  for (const PoseGraph::Neighbour& other : graph().around(vertex, hops)) {
    vertices.push_back(other.id);
  }
  reader().read_ahead(vertices);
}

Map& MapAccess::writable() const {
  if (writable_ == nullptr) throw InputError("the map is open for reading only");
  return *writable_;
}

void MapAccess::save() const {
  if (is_live_) return writable().checkpoint();
  try {
    writable().commit();
  } catch (const JobError&) {
    writable().checkpoint();  // It goes on trying
  }
}

}  // namespace retrace::navigation
