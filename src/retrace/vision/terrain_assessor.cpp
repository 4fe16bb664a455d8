#include "retrace/vision/terrain_assessor.hpp"

#include "retrace/core/error.hpp"
#include "retrace/map/swept_area.hpp"
#include "retrace/map/upkeep.hpp"

namespace retrace::vision {
namespace {

constexpr std::size_t kNewestPasses = 3;
/// What grows in the lane leans out of it, and is seen a little off, m.
constexpr double kLaneBerth = 0.1;
constexpr int kFewestLaneCells = 3;
constexpr int kBearings = 180;

/// How far a height is above the highest, or below the lowest, of a cell and its neighbours. Where
/// nothing was seen, and under whatever grew, the ground is taken to be level with the wheels.
double change_from(const HeightPatch& pass, const CellHeight& cell) {
  float low = 0;
  float high = -std::numeric_limits<float>::infinity();
  if (const std::optional<int> index = pass.index_of(cell.position)) {
    pass.for_each_around(*index, 1, [&](int other) {
      if (!pass.cells[other].is_seen) return;
      low = std::min(low, pass.cells[other].height);
      high = std::max(high, pass.cells[other].height);
    });
  }
  return std::max({cell.height - (std::isinf(high) ? 0 : high), low - cell.height, 0.0F});
}

}  // namespace

TerrainAssessor::TerrainAssessor(map::Reader map, Robot robot, const VisionOptions& options,
                                 double spacing, double margin)
    : map_(map),
      robot_(std::move(robot)),
      options_(options),
      spacing_(spacing),
      // Wide enough for any corridor that a repeat may later be allowed.
      reach_(std::max(spacing / 2 + 0.5, 1 + robot_.footprint.radius() + margin)) {}

void TerrainAssessor::add(const Pose3& motion, std::span<const Point3f> points) {
  const Vec2 sensor = from_above(to_point(robot_.T_robot_sensor.position));
  points_.clear();
  for (const Point3f& point : points) {
    const Vec2 offset = from_above(point) - sensor;
    if (dot(offset, offset) < square(options_.assessed_range) && point.z < robot_.height &&
        !robot_.footprint.contains(from_above(point))) {
      points_.push_back(point);
    }
  }
  memory_.add(motion, points_);
}

TerrainAssessor::Place TerrainAssessor::load(VertexId vertex) const {
  Place place{.passes = {map_.submap(vertex).heights}};
  if (place.passes.front().cells.empty()) {
    throw InputError(
        "the map holds no heights to assess terrain by; teach it with the robot file, and for a "
        "lidar with assessment.lidar");
  }
  std::vector<ExperienceId> later = map::oldest_first(map_.graph(), vertex);
  for (; !later.empty() && place.passes.size() <= kNewestPasses; later.pop_back()) {
    HeightPatch pass = map_.experience_submap(later.back()).heights;
    if (!pass.cells.empty()) place.passes.push_back(std::move(pass));
  }
  const HeightPatch& grid = place.passes.front();
  const int hops = static_cast<int>(std::ceil(grid.reach() / spacing_)) + 1;
  const map::SweptArea lane = map::swept_around(map_.ungated(), vertex, hops, robot_.footprint, {});
  for (int index = 0; index < std::ssize(grid.cells); ++index) {
    place.is_lane.push_back(lane.covers(grid.centre_of(index), kLaneBerth + grid.cell / 2));
  }
  return place;
}

Sighting TerrainAssessor::assess(const Fix& fix) {
  const int hops = static_cast<int>(std::ceil((options_.assessed_range + 1) / spacing_));
  std::vector<PoseGraph::Neighbour> near = map_.graph().around(fix.vertex, hops);
  std::vector<Pose3> T_robot_vertex;
  std::vector<PointTransform> to_vertex;
  for (const PoseGraph::Neighbour& other : near) {
    T_robot_vertex.push_back(fix.T_vertex_robot.mean.inverse() * other.T_origin_vertex.mean);
    to_vertex.emplace_back(T_robot_vertex.back().inverse());
  }
  std::vector<std::vector<Point3f>> shares(near.size());
  for (const Point3f& point : points_) {
    const auto gap_to = [point](const Pose3& pose) {
      return square(pose.position.x - point.x) + square(pose.position.y - point.y);
    };
    const auto nearest =
        std::min_element(T_robot_vertex.begin(), T_robot_vertex.end(),
                         [&](const Pose3& a, const Pose3& b) { return gap_to(a) < gap_to(b); }) -
        T_robot_vertex.begin();
    shares[nearest].push_back(to_vertex[nearest](point));
  }
  Sighting sighting;
  verdicts_.clear();
  for (std::size_t i = 0; i < near.size(); ++i) {
    if (!shares[i].empty()) judge(near[i].id, shares[i], T_robot_vertex[i], sighting);
  }
  return with_rays(std::move(sighting));
}

void TerrainAssessor::judge(VertexId vertex, std::span<const Point3f> points,
                            const Pose3& T_robot_vertex, Sighting& sighting) {
  const std::shared_ptr<const Place> place = places_.get(vertex, [&] { return load(vertex); });
  const std::vector<CellHeight> cells = measure_cells(place->passes.front(), points);
  const auto is_lane = [&](const CellHeight& cell) { return place->is_lane[cell.index]; };
  const HeightPatch* likest = nullptr;
  Verdict verdict{.vertex = vertex, .change = std::numeric_limits<double>::infinity()};
  for (const HeightPatch& pass : place->passes) {
    double worst = 0;
    for (const CellHeight& cell : cells)
      worst = is_lane(cell) ? std::max(worst, change_from(pass, cell)) : worst;
    if (worst >= verdict.change) continue;
    verdict.change = worst;
    likest = &pass;
  }
  if (std::count_if(cells.begin(), cells.end(), is_lane) >= kFewestLaneCells ||
      verdict.change > options_.change_height) {
    verdicts_.push_back(verdict);
  }

  for (const CellHeight& cell : cells) {
    const auto explains = [&](const HeightPatch& pass) {
      return change_from(pass, cell) <= options_.change_height;
    };
    const bool is_known = is_lane(cell)
                              ? explains(*likest)
                              : std::any_of(place->passes.begin(), place->passes.end(), explains);
    // Beside the lane nothing has been driven over, so there whatever stands is solid.
    if (is_known && (is_lane(cell) || std::abs(cell.height) <= options_.change_height)) continue;
    const Vec3 at = T_robot_vertex * Vec3{cell.position.x, cell.position.y, cell.height};
    sighting.points.push_back(
        {.position = {at.x, at.y}, .taught = is_known, .top = std::max(cell.height, 0.0F)});
  }
}

Sighting TerrainAssessor::solids() const {
  constexpr double kCell = 0.15;
  const double reach = options_.assessed_range + robot_.footprint.radius();
  Sighting sighting;
  for (const CellHeight& cell :
       measure_cells({{.cell = kCell, .side = static_cast<int>(2 * reach / kCell)}}, points_)) {
    if (cell.height > options_.change_height)
      sighting.points.push_back({.position = cell.position, .top = cell.height});
  }
  return with_rays(std::move(sighting));
}

/// A bearing is free from its nearest point to its first solid one, or else to its furthest.
Sighting TerrainAssessor::with_rays(Sighting sighting) const {
  const Point3f sensor = to_point(robot_.T_robot_sensor.position);
  sighting.sensor = from_above(sensor);
  sighting.sensor_height = sensor.z;
  sighting.bearing_step = 2 * kPi / kBearings;
  sighting.first_bearing = -kPi + sighting.bearing_step / 2;
  sighting.rays.assign(kBearings, {.near = std::numeric_limits<float>::infinity()});
  const auto ray_to = [&](Point3f offset) -> FreeRay& {
    return sighting
        .rays[static_cast<int>((quick_bearing(offset) + kPi) / sighting.bearing_step) % kBearings];
  };
  for (const Point3f& point : points_) {
    FreeRay& ray = ray_to(point - sensor);
    const auto range = static_cast<float>(norm(from_above(point - sensor)));
    ray = {.near = std::min(ray.near, range), .far = std::max(ray.far, range)};
  }
  for (const SolidPoint& point : sighting.points) {
    const Vec2 offset = point.position - sighting.sensor;
    FreeRay& ray = ray_to(to_point({offset.x, offset.y, 0}));
    ray.far = std::min(ray.far, static_cast<float>(norm(offset)));
  }
  return sighting;
}

}  // namespace retrace::vision
