#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "retrace/core/observation.hpp"
#include "retrace/core/random.hpp"
#include "retrace/sim/body.hpp"
#include "retrace/sim/terrain.hpp"

namespace retrace::sim {

struct Mesh {
  Vec2 origin;  ///< Vertices count from here, since single precision cannot hold UTM coordinates
  std::vector<Point3f> vertices;
  std::vector<std::array<std::uint32_t, 3>> triangles;

  std::uint32_t add_vertex(Vec2 place, double z);
};

/// Adds the ground within `reach` of any of `places`: finely near them, coarsely farther off.
void add_ground(Mesh& mesh, const Terrain& terrain, const std::vector<Pose2>& places, double reach);

/// Adds a body as it stands at time `t`. `wind` bends its grass and moves its leaves a little.
void add_body(Mesh& mesh, const Terrain& terrain, const Body& body, double t, Random& wind);

}  // namespace retrace::sim
