#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "retrace/core/observation.hpp"
#include "retrace/core/random.hpp"
#include "retrace/sim/body.hpp"
#include "retrace/sim/terrain.hpp"

namespace retrace::sim {

enum class Material : std::uint8_t { ground, block, plant };

/// Bends grass and moves leaves.
struct Wind {
  Random& random;
  double strength = 0;  ///< Beyond the little by which plants differ from one drive to the next

  double sway(double sigma) const { return random.normal(sigma * (1 + strength)); }
};

struct Mesh {
  Vec2 origin;  ///< Vertices count from here, since single precision cannot hold UTM coordinates
  std::vector<Point3f> vertices;
  std::vector<std::array<std::uint32_t, 3>> triangles;
  std::vector<Material> materials;  ///< By triangle

  std::uint32_t add_vertex(Vec2 place, double z);
};

/// The fixed bodies, and the ground within `reach` of any of `places`.
Mesh fixed_mesh(const Terrain& terrain, const std::vector<Body>& bodies,
                const std::vector<Pose2>& places, double reach, Wind wind);

/// Adds a body as it stands at time `t`.
void add_body(Mesh& mesh, const Terrain& terrain, const Body& body, double t, Wind wind);

}  // namespace retrace::sim
