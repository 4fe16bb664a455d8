#include "retrace/lidar/localization/place_view.hpp"

#include "retrace/lidar/scans/scan.hpp"
#include "retrace/map/upkeep.hpp"

namespace retrace::lidar {
namespace {

constexpr std::size_t kMostPlanarMarks = 1000;
constexpr std::size_t kMostCloudMarks = 4000;
/// What stands this far above the sensor is not moved overnight, m.
constexpr double kOutOfReach = 2;

Returns as_seen_from_vertex(const Submap& submap, bool planar, double sensor_height) {
  return {.planar = planar,
          .sensor = to_point({0, 0, sensor_height}),
          .points = spread(submap.points, 2 * kMostCloudMarks),
          .bearing_step = 0.02};
}

}  // namespace

PlaceView::PlaceView(const Submap& submap, const Submap* other_day, bool planar,
                     double sensor_height)
    : surfaces_(submap.points, submap.cell, planar),
      from_vertex_(as_seen_from_vertex(submap, planar, sensor_height)) {
  mark(submap, other_day, sensor_height);
  if (!planar) return;
  for (const Vec2 post : find_posts(submap.points)) posts_.add(to_point({post.x, post.y, 0}));
}

void PlaceView::mark(const Submap& submap, const Submap* other_day, double sensor_height) {
  const bool planar = surfaces_.planar();
  const VoxelGrid& grid = surfaces_.grid();
  const std::vector<Straight> lines = planar ? find_straights(surfaces_) : std::vector<Straight>{};
  for (std::size_t i = 0; i < grid.voxels().size(); ++i)
    marks_.push_back({.position = grid.voxels()[i].mean, .line = planar ? lines[i] : Straight{}});
  marks_ = spread(marks_, planar ? kMostPlanarMarks : kMostCloudMarks);
  if (!planar) std::erase_if(marks_, [&](const Mark& m) { return !is_upright(grid, m.position); });

  VoxelGrid then(submap.cell);
  if (other_day != nullptr) {
    for (const Point3f& point : other_day->points) then.add(point);
  }
  VoxelGrid pieces(piece_size(submap.cell, planar));
  for (Mark& mark : marks_) {
    mark.piece = pieces.add(mark.position);
    const bool should_last =
        planar ? mark.line.is_wall() : mark.position.z > sensor_height + kOutOfReach;
    if (should_last) mark.permanence = Permanence::lasting;
    if (other_day == nullptr) continue;
    const int twin = then.nearest(mark.position, 1);
    if (twin < 0 || norm(then.voxels()[twin].mean - mark.position) > submap.cell) {
      mark.permanence = Permanence::fleeting;
    }
  }
  pieces_ = static_cast<int>(pieces.voxels().size());
}

std::optional<Vec2> PlaceView::post_near(Vec2 point) const {
  const int index = posts_.nearest(to_point({point.x, point.y, 0}), 1);
  if (index < 0) return std::nullopt;
  const Vec2 post = from_above(posts_.voxels()[index].mean);
  return distance(post, point) < posts_.cell() ? std::optional(post) : std::nullopt;
}

bool PlaceView::was_clear(Point3f point) const {
  return from_vertex_.testimony(point, static_cast<float>(2 * surfaces_.cell())) ==
         Testimony::absent;
}

std::vector<ViewId> PlaceViews::searched_at(VertexId vertex) const {
  const std::vector<ExperienceId> later = map::oldest_first(map_.graph(), vertex);
  if (later.empty()) return {{vertex}};
  return {{vertex}, {vertex, later.back().slot}};
}

std::shared_ptr<PlaceView> PlaceViews::get(ViewId view) {
  const PoseGraph& graph = map_.graph();
  const double t = view.slot ? graph.experiences().at({view.vertex, *view.slot}).t : 0;
  return views_.get({view.vertex, view.slot, t}, [&] {
    const ViewId other = view.slot ? ViewId{view.vertex} : searched_at(view.vertex).back();
    const Submap submap = map_.view(view.vertex, view.slot);
    const Submap other_day = other != view ? map_.view(other.vertex, other.slot) : Submap{};
    const Run& run = graph.runs()[graph.vertices()[view.vertex].run];
    const bool planar = run.sensor == Sensor::laser;
    return PlaceView(submap, other != view ? &other_day : nullptr, planar,
                     planar ? 0 : run.T_robot_sensor.position.z);
  });
}

}  // namespace retrace::lidar
