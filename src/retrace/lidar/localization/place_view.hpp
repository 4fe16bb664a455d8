#pragma once

#include <optional>
#include <vector>

#include "retrace/lidar/localization/shapes.hpp"
#include "retrace/lidar/scans/range_image.hpp"
#include "retrace/map/reader.hpp"
#include "retrace/map/submap_cache.hpp"

namespace retrace::lidar {

/// How far a thing's absence speaks against a place.
enum class Permanence : std::uint8_t {
  fleeting,  ///< On another day it was not there
  unknown,
  lasting,  ///< A long wall, or something high up, unless another day has shown otherwise
};

/// Evidence is counted in pieces of this size, since the points of one thing come and go together.
inline double piece_size(double cell, bool planar) { return (planar ? 6 : 4) * cell; }

/// One submap, prepared to be matched and to be held against a scan. All is in its vertex's frame.
class PlaceView {
 public:
  struct Mark {
    Point3f position;
    int piece = 0;
    Permanence permanence = Permanence::unknown;
    Straight line;  ///< In a planar map
  };

  /// `other_day` is another view of the place, if the map has one.
  PlaceView(const Submap& submap, const Submap* other_day, bool planar, double sensor_height);

  SurfaceMap& surfaces() { return surfaces_; }
  const std::vector<Mark>& marks() const { return marks_; }
  int pieces() const { return pieces_; }
  std::optional<Vec2> post_near(Vec2 point) const;
  /// Whether the teach saw beyond a point, so that nothing stood there.
  bool was_clear(Point3f point) const;

 private:
  void mark(const Submap& submap, const Submap* other_day, double sensor_height);

  SurfaceMap surfaces_;
  RangeImage from_vertex_;
  std::vector<Mark> marks_;
  int pieces_ = 0;
  VoxelGrid posts_{0.3};
};

/// The views of a map that were used last. Whatever reads one may throw map::LateError.
class PlaceViews {
 public:
  explicit PlaceViews(map::Reader map) : map_(map) {}

  const map::Reader& map() const { return map_; }
  void clear() { views_.clear(); }

  /// The taught view, and the newest if there is a later one.
  std::vector<ViewId> searched_at(VertexId vertex) const;
  std::shared_ptr<PlaceView> get(ViewId view);

 private:
  map::Reader map_;
  SubmapCache<PlaceView, ViewKey> views_{12};
};

}  // namespace retrace::lidar
