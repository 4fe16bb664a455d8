#include "retrace/sim/mesh.hpp"

#include <algorithm>
#include <bit>
#include <map>

namespace retrace::sim {
namespace {

constexpr double kGroundTile = 8;
constexpr double kFineGroundReach = 8;
constexpr double kLowestCrown = 2.5;
constexpr double kLeafSize = 0.12;

void add_quad(Mesh& mesh, std::uint32_t a, std::uint32_t b, std::uint32_t c, std::uint32_t d) {
  mesh.triangles.push_back({a, b, c});
  mesh.triangles.push_back({a, c, d});
}

void add_ground_tile(Mesh& mesh, const Terrain& terrain, Vec2 corner, std::uint32_t cells) {
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  for (std::uint32_t row = 0; row <= cells; ++row) {
    for (std::uint32_t column = 0; column <= cells; ++column) {
      const Vec2 place = corner + (kGroundTile / cells) * Vec2{1.0 * column, 1.0 * row};
      const std::uint32_t here = mesh.add_vertex(place, terrain.height_at(place));
      if (here < first + cells + 1 || column == 0) continue;
      add_quad(mesh, here, here - 1, here - cells - 2, here - cells - 1);
    }
  }
}

/// Covers a polygon by cutting off its ears. `corners` are vertices of the mesh.
void add_lid(Mesh& mesh, std::vector<std::uint32_t> corners) {
  const auto at = [&](std::size_t i) {
    const Point3f& vertex = mesh.vertices[corners[i % corners.size()]];
    return Vec2{vertex.x, vertex.y};
  };
  double area = 0;
  for (std::size_t i = 0; i < corners.size(); ++i) area += cross(at(i), at(i + 1));
  if (area < 0) std::reverse(corners.begin(), corners.end());

  const auto is_ear = [&](std::size_t i) {
    const Vec2 a = at(i);
    const Vec2 b = at(i + 1);
    const Vec2 c = at(i + 2);
    for (std::size_t j = i + 3; j < i + corners.size(); ++j) {
      const Vec2 p = at(j);
      if (cross(b - a, p - a) >= 0 && cross(c - b, p - b) >= 0 && cross(a - c, p - c) >= 0) {
        return false;
      }
    }
    return cross(b - a, c - b) >= 0;
  };
  for (std::size_t i = 0; corners.size() >= 3 && i < corners.size();) {
    if (!is_ear(i)) {
      ++i;
      continue;
    }
    const std::size_t tip = (i + 1) % corners.size();
    mesh.triangles.push_back({corners[i], corners[tip], corners[(i + 2) % corners.size()]});
    corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(tip));
    i = 0;
  }
}

void add_block(Mesh& mesh, const Terrain& terrain, const Shape& shape, double base, double height) {
  const bool is_wall = shape.kind == Shape::Kind::wall;
  const std::vector<Vec2> posts = shape.kind == Shape::Kind::polygon
                                      ? shape.points
                                      : shape.outline(is_wall ? 1 : shape.radius / 4);
  const double level = terrain.height_at(shape.bounds().centre);
  std::vector<std::uint32_t> feet;
  std::vector<std::uint32_t> heads;
  for (const Vec2 post : posts) {
    // A wall follows the ground; a block is level, and sunk so that a slope leaves no gap under it.
    const double ground = is_wall ? terrain.height_at(post) : level;
    const double foot = base > 0 ? ground + base : std::min(ground, terrain.height_at(post)) - 1;
    feet.push_back(mesh.add_vertex(post, foot));
    heads.push_back(mesh.add_vertex(post, ground + base + height));
  }
  for (std::size_t i = is_wall ? 1 : 0; i < posts.size(); ++i) {
    const std::size_t before = (i + posts.size() - 1) % posts.size();
    add_quad(mesh, feet[before], feet[i], heads[i], heads[before]);
  }
  if (is_wall) return;
  add_lid(mesh, heads);
  if (base > 0) add_lid(mesh, feet);
}

/// Leaves near the surface of an ellipsoid whose middle is at height `z`.
void add_leaves(Mesh& mesh, const Disc& spread, double z, double half_height, Random& growth,
                Wind wind) {
  const double leaf = std::min(kLeafSize * std::max(1.0, spread.radius), spread.radius / 3);
  const double count = 12 * spread.radius * (spread.radius + half_height) / square(leaf);
  for (int i = 0; i < count; ++i) {
    const double up = growth.uniform(-1, 1);
    const double depth = growth.uniform(0.7, 1);
    const Vec2 outward = std::sqrt(1 - square(up)) * unit_vector(growth.uniform(-kPi, kPi));
    const Vec2 stalk = spread.centre + depth * (spread.radius - leaf) * outward +
                       Vec2{wind.sway(0.01), wind.sway(0.01)};
    std::array<std::uint32_t, 3> corners{};
    for (std::uint32_t& corner : corners) {
      const Vec2 aside = leaf * unit_vector(growth.uniform(-kPi, kPi));
      corner = mesh.add_vertex(stalk + aside,
                               z + depth * up * half_height + growth.uniform(-leaf, leaf));
    }
    mesh.triangles.push_back(corners);
  }
}

void add_grass(Mesh& mesh, const Terrain& terrain, const Shape& patch, double height,
               Random& growth, Wind wind) {
  for (const Vec2 root : blades_in(patch)) {
    const double ground = terrain.height_at(root);
    const Vec2 half_width = kBladeWidth / 2 * unit_vector(growth.uniform(-kPi, kPi));
    const double tall = height * growth.uniform(0.6, 1);
    const Vec2 lean{growth.normal(0.1) + wind.sway(0.05), growth.normal(0.1) + wind.sway(0.05)};
    mesh.triangles.push_back({mesh.add_vertex(root - half_width, ground),
                              mesh.add_vertex(root + half_width, ground),
                              mesh.add_vertex(root + tall * lean, ground + tall)});
  }
}

/// Finely near the places, and coarsely farther off.
void add_ground(Mesh& mesh, const Terrain& terrain, const std::vector<Pose2>& places,
                double reach) {
  std::map<std::pair<long, long>, bool> is_fine;
  const long tiles = std::lround(reach / kGroundTile) + 1;
  for (const Pose2& place : places) {
    const Vec2 centre = (1 / kGroundTile) * place.position;
    for (long x = std::lround(centre.x) - tiles; x <= std::lround(centre.x) + tiles; ++x) {
      for (long y = std::lround(centre.y) - tiles; y <= std::lround(centre.y) + tiles; ++y) {
        const Vec2 middle{static_cast<double>(x), static_cast<double>(y)};
        is_fine[{x, y}] |= (distance(middle, centre) - 0.71) * kGroundTile < kFineGroundReach;
      }
    }
  }
  for (const auto& [tile, fine] : is_fine) {
    const Vec2 middle{static_cast<double>(tile.first), static_cast<double>(tile.second)};
    // A trench has sharper edges than a hill.
    const bool is_dug = std::ranges::any_of(terrain.earthworks, [&](const Hill& work) {
      return distance(work.centre.position, kGroundTile * middle) <
             kGroundTile + std::max(work.radii.x, work.radii.y);
    });
    const std::uint32_t cells = !fine ? 10 : is_dug ? 100 : 20;
    add_ground_tile(mesh, terrain, kGroundTile * (middle - Vec2{0.5, 0.5}),
                    terrain.is_flat() ? 1 : cells);
  }
}

}  // namespace

std::uint32_t Mesh::add_vertex(Vec2 place, double z) {
  vertices.push_back({static_cast<float>(place.x - origin.x),
                      static_cast<float>(place.y - origin.y), static_cast<float>(z)});
  return static_cast<std::uint32_t>(vertices.size() - 1);
}

void add_body(Mesh& mesh, const Terrain& terrain, const Body& body, double t, Wind wind) {
  const Shape shape = body.shape_at(t);
  const Disc bounds = shape.bounds();
  const double ground = terrain.height_at(bounds.centre) + body.base;
  Random growth(std::bit_cast<std::uint64_t>(body.shape.points[0].x + body.height));
  switch (body.form) {
    case Form::block:
      add_block(mesh, terrain, shape, body.base, body.height);
      break;
    case Form::tree: {
      const double half = std::max(0.5, (body.height - kLowestCrown) / 2);
      add_block(mesh, terrain, shape, body.base, kLowestCrown + half);
      mesh.materials.resize(mesh.triangles.size(), Material::block);
      add_leaves(mesh, {bounds.centre, 0.8 * half}, ground + kLowestCrown + half, half, growth,
                 wind);
      break;
    }
    case Form::bush:
      add_leaves(mesh, bounds, ground + 0.3 * body.height, 0.7 * body.height, growth, wind);
      break;
    case Form::grass:
      add_grass(mesh, terrain, shape, body.height, growth, wind);
      break;
  }
  mesh.materials.resize(mesh.triangles.size(),
                        body.form == Form::block ? Material::block : Material::plant);
}

Mesh fixed_mesh(const Terrain& terrain, const std::vector<Body>& bodies,
                const std::vector<Pose2>& places, double reach, Wind wind) {
  Mesh mesh{.origin = places.front().position};
  add_ground(mesh, terrain, places, reach);
  mesh.materials.resize(mesh.triangles.size(), Material::ground);
  for (const Body& body : bodies) {
    if (body.is_fixed()) add_body(mesh, terrain, body, 0, wind);
  }
  return mesh;
}

}  // namespace retrace::sim
