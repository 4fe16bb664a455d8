#include "retrace/sim/body.hpp"

#include <bit>

#include "retrace/core/random.hpp"

namespace retrace::sim {

std::vector<Vec2> blades_in(const Shape& patch) {
  constexpr double kBladesPerSquareMetre = 80;
  const auto [centre, radius] = patch.bounds();
  Random random(std::bit_cast<std::uint64_t>(centre.x + 1000 * centre.y));
  std::vector<Vec2> blades;
  const auto tries = static_cast<std::size_t>(kBladesPerSquareMetre * square(2 * radius));
  for (std::size_t i = 0; i < tries; ++i) {
    const Vec2 root = centre + radius * Vec2{random.uniform(-1, 1), random.uniform(-1, 1)};
    if (patch.distance_to(root) <= 0) blades.push_back(root);
  }
  return blades;
}

}  // namespace retrace::sim
