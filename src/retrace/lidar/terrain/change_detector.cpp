#include "retrace/lidar/terrain/change_detector.hpp"

#include <array>
#include <utility>

#include "retrace/lidar/scans/plumb.hpp"
#include "retrace/lidar/scans/scan.hpp"

namespace retrace::lidar {
namespace {

/// The error of the robot's tilt, rad.
constexpr float kTiltError = 0.005F;
/// The time for which an obstacle may be doubted and the robot still brake in comfort, s.
constexpr double kTimeInHand = 2;
constexpr double kPersistenceCell = 0.3;

/// Beyond this the errors of the pose are as large as a low thing, m.
constexpr float kReliefRange = 6;

constexpr int kSoundingSectors = 12;

/// A jolt during the sweep tilts the scan by a little, differently on each bearing.
class Tilts {
 public:
  static int sector_of(float bearing) {
    constexpr auto kHalfTurn = static_cast<float>(kPi);
    return static_cast<int>((bearing + kHalfTurn) * (kSoundingSectors / (2 * kHalfTurn))) %
           kSoundingSectors;
  }

  void add(float bearing, float slope) { slopes_[sector_of(bearing)].push_back(slope); }

  std::array<float, kSoundingSectors> by_sector() const {
    constexpr std::size_t kFewestSoundings = 20;
    std::array<float, kSoundingSectors> tilts{};
    for (int i = 0; i < kSoundingSectors; ++i) {
      if (slopes_[i].size() < kFewestSoundings) continue;
      tilts[i] =
          std::clamp(quantile(spread(slopes_[i], 200), 0.5), -3 * kTiltError, 3 * kTiltError);
    }
    return tilts;
  }

 private:
  std::array<std::vector<float>, kSoundingSectors> slopes_;
};

}  // namespace

ChangeDetector::ChangeDetector(map::Reader map, Robot robot, const Pose3& T_taught_robot,
                               const LidarOptions& options)
    : map_(map), robot_(std::move(robot)), T_taught_robot_(T_taught_robot), options_(options) {}

Sighting ChangeDetector::detect(const Returns& returns, VertexId vertex,
                                const Pose3& T_vertex_robot, const Pose3& T_before_now,
                                const std::optional<Vec3>& up) {
  if (returns.planar) {
    // One beam may be all that a thin pole returns, so a laser's points pass no filter.
    const std::shared_ptr<TaughtOutline> outline = outlines_.get(vertex, [&] {
      return TaughtOutline(
          map_.submap(vertex),
          map::swept_around(map_.ungated(), vertex, 6, robot_.footprint, T_taught_robot_));
    });
    return project(returns, outline->label(returns, T_vertex_robot, robot_.footprint));
  }
  const std::vector<Tile> tiles = tiles_around(vertex, T_vertex_robot);
  overgrowth_.advance(T_before_now);
  const simd::Sited sited = simd::by_nearest_site(returns.points, sites_of(tiles));
  std::vector<ReturnLabel> labels = label_cloud(returns, tiles, sited);
  require_support(returns, options_.support, labels);
  require_persistence(returns, T_before_now, labels);
  Sighting sighting = project(returns, labels, lean_at(vertex, T_vertex_robot, up));
  // What lies further was not judged, and so is not known to be free.
  const auto judged = static_cast<float>(options_.obstacle_range - 0.5);
  for (FreeRay& ray : sighting.rays) ray.far = std::min(ray.far, judged);
  add_relief(returns, labels, tiles, sited, sighting);
  add_rims(tiles, sighting);
  return sighting;
}

Vec2 ChangeDetector::lean_at(VertexId vertex, const Pose3& T_vertex_robot,
                             const std::optional<Vec3>& measured) {
  constexpr int kLevellingHops = 40;
  if (std::exchange(levelled_at_, vertex) != vertex) {
    up_ = {};
    for (const PoseGraph::Neighbour& other : map_.graph().around(vertex, kLevellingHops)) {
      up_ = up_ + to_point(Pose3{.rotation = other.T_origin_vertex.mean.rotation} * Vec3{.z = 1});
    }
  }
  const Point3f up =
      likeliest_up(PointTransform(Pose3{.rotation = T_vertex_robot.rotation}.inverse())(up_),
                   measured ? std::optional(to_point(*measured)) : std::nullopt);
  return (1 / up.z) * from_above(up);
}

std::vector<ChangeDetector::Tile> ChangeDetector::tiles_around(VertexId vertex,
                                                               const Pose3& T_vertex_robot) {
  constexpr double kLeastVertexSpacing = 5;
  const int hops = static_cast<int>(std::ceil(options_.obstacle_range / kLeastVertexSpacing));
  const Pose3 T_robot_vertex = T_vertex_robot.inverse();
  std::vector<Tile> tiles;
  for (const PoseGraph::Neighbour& other : map_.graph().around(vertex, hops)) {
    const auto load = [&] {
      return TaughtTerrain(
          map_.submap(other.id).terrain,
          map::swept_around(map_.ungated(), other.id, 2, robot_.footprint, T_taught_robot_),
          robot_.height, options_);
    };
    tiles.push_back(
        {terrains_.get(other.id, load), T_robot_vertex * other.T_origin_vertex.mean, other.id});
  }
  return tiles;
}

std::vector<simd::Site> ChangeDetector::sites_of(const std::vector<Tile>& tiles) {
  std::vector<simd::Site> sites;
  sites.reserve(tiles.size());
  for (const Tile& tile : tiles)
    sites.push_back(
        {to_point(tile.T_robot_place.position), PointTransform(tile.T_robot_place.inverse())});
  return sites;
}

std::vector<ReturnLabel> ChangeDetector::label_cloud(const Returns& returns,
                                                     const std::vector<Tile>& tiles,
                                                     const simd::Sited& sited) {
  struct Suspect {
    std::size_t index = 0;
    std::size_t tile = 0;
    TaughtTerrain::Height height;
  };
  std::vector<Suspect> suspects;
  std::vector<ReturnLabel> labels(returns.points.size());
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const Point3f point = returns.points[i];
    const float range = norm(point);
    if (range > options_.obstacle_range) continue;
    const std::size_t tile = sited.sites[i];
    const TaughtTerrain& place = *tiles[tile].place;
    const Point3f placed = sited.points[i];
    const std::optional<int> cell = place.terrain().index_of(from_above(placed));
    if (!cell) continue;
    labels[i] = place.label(placed, *cell, kTiltError * range);
    const std::optional<TaughtTerrain::Height> height = place.height_of(placed, *cell);
    if (!height) continue;
    overgrowth_.add(point, *height);
    if (labels[i].finding != Finding::passable) suspects.push_back({i, tile, *height});
  }
  overgrowth_.conclude();
  for (const auto& [index, tile, height] : suspects) {
    const Point3f point = returns.points[index];
    if (tiles[tile].place->allows(height, overgrowth_.allowance_at(point),
                                  kTiltError * norm(point)))
      labels[index] = {Finding::passable, height.rise};
  }
  return labels;
}

/// A change counts once two scans in a row have shown it, or at once if it is near.
void ChangeDetector::require_persistence(const Returns& returns, const Pose3& T_before_now,
                                         std::vector<ReturnLabel>& labels) {
  const double speed = robot_.limits.speed;
  const double near = robot_.footprint.radius() + speed * (kTimeInHand + robot_.reaction_time()) +
                      square(speed) / (2 * robot_.limits.accel);
  const PointTransform to_before(T_before_now);
  VoxelGrid changed(kPersistenceCell);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (labels[i].finding != Finding::changed) continue;
    const Point3f point = returns.points[i];
    changed.add({point.x, point.y, 0});
    if (norm(from_above(point)) < near) continue;
    const Point3f then = to_before(point);
    if (!changed_before_ || changed_before_->nearest({then.x, then.y, 0}, 1) < 0) {
      labels[i].finding = Finding::doubtful;
    }
  }
  changed_before_ = std::move(changed);
}

void ChangeDetector::add_relief(const Returns& returns, const std::vector<ReturnLabel>& labels,
                                const std::vector<Tile>& tiles, const simd::Sited& sited,
                                Sighting& sighting) {
  ++scans_;
  const simd::Polar polar = simd::polar_of(returns.points, returns.sensor);
  std::vector<std::shared_ptr<Relief>> reliefs(tiles.size());
  struct Met {
    std::uint32_t index = 0;
    float rise = 0;
  };
  std::vector<std::vector<Met>> ground_met(tiles.size());
  Tilts tilts;
  for (std::uint32_t i = 0; i < labels.size(); ++i) {
    if (polar.ranges[i] > kReliefRange || polar.ranges[i] == 0) continue;
    const std::size_t tile = sited.sites[i];
    const Terrain& terrain = tiles[tile].place->terrain();
    const Vec2 place = from_above(sited.points[i]);
    if (terrain.side < 2 || std::max(std::abs(place.x), std::abs(place.y)) >= terrain.reach())
      continue;
    if (!reliefs[tile])
      reliefs[tile] = reliefs_.get(tiles[tile].vertex, [&] { return Relief(terrain, options_); });
    if (labels[i].finding == Finding::changed || labels[i].finding == Finding::taught) {
      reliefs[tile]->note_obstacle(place, scans_);
    } else if (const float rise = sited.points[i].z - ground_at(terrain, place);
               rise < 2 * options_.step_height) {
      ground_met[tile].push_back({i, rise});
      tilts.add(polar.bearings[i], rise / polar.ranges[i]);
    }
  }

  const std::array tilt_of_sector = tilts.by_sector();
  for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
    if (!reliefs[tile]) continue;
    std::vector<Relief::Sounding> soundings(ground_met[tile].size());
    std::ranges::transform(ground_met[tile], soundings.begin(), [&](Met met) {
      return Relief::Sounding{
          sited.points[met.index], met.rise,
          tilt_of_sector[Tilts::sector_of(polar.bearings[met.index])] * polar.ranges[met.index]};
    });
    reliefs[tile]->add(soundings,
                       PointTransform(tiles[tile].T_robot_place.inverse())(returns.sensor), scans_);
    const PointTransform to_robot(tiles[tile].T_robot_place);
    for (SolidPoint mark : reliefs[tile]->marks(scans_)) {
      const float ground = ground_at(tiles[tile].place->terrain(), mark.position);
      mark.position = from_above(to_robot(to_point({mark.position.x, mark.position.y, ground})));
      sighting.points.push_back(mark);
    }
  }
}

void ChangeDetector::add_rims(const std::vector<Tile>& tiles, Sighting& sighting) const {
  const std::vector<simd::Site> sites = sites_of(tiles);
  for (std::size_t i = 0; i < tiles.size(); ++i) {
    const PointTransform to_robot(tiles[i].T_robot_place);
    for (const Point3f& rim : tiles[i].place->rim()) {
      const Point3f point = to_robot(rim);
      if (norm(point) > options_.obstacle_range || simd::nearest_site(sites, point) != i) continue;
      sighting.points.push_back({.position = from_above(point), .taught = true});
    }
  }
}

}  // namespace retrace::lidar
