#include "retrace/sim/world/texture.hpp"

#include <algorithm>
#include <bit>

#include "retrace/core/random.hpp"

namespace retrace::sim {
namespace {

constexpr int kTextureSide = 512;
constexpr float kTexelSize = 0.012F;

inline Texel mix(const Texel& a, const Texel& b, float share) {
  const auto part = [share](float from, float to) { return from + share * (to - from); };
  return {part(a.shade, b.shade), part(a.hue, b.hue), part(a.slope_u, b.slope_u),
          part(a.slope_v, b.slope_v)};
}

/// Domes of every size lying on one another, the small far more often than the large.
std::vector<Texel> scattered_stones() {
  constexpr int kStones = 14000;
  std::vector<Texel> texels(static_cast<std::size_t>(kTextureSide) * kTextureSide);
  Random random(7);
  for (int stone = 0; stone < kStones; ++stone) {
    const double radius = std::min(2.2 / std::sqrt(1 - random.uniform()), 40.0);
    const Vec2 centre{random.uniform(0, kTextureSide), random.uniform(0, kTextureSide)};
    const auto shade = static_cast<float>(random.normal());
    const auto hue = static_cast<float>(random.normal());
    for (int v = static_cast<int>(centre.y - radius) - 1; v <= centre.y + radius; ++v) {
      for (int u = static_cast<int>(centre.x - radius) - 1; u <= centre.x + radius; ++u) {
        const Vec2 out = (1 / radius) * (Vec2{1.0 * u, 1.0 * v} - centre);
        if (dot(out, out) > 1) continue;
        texels[(v & (kTextureSide - 1)) * kTextureSide + (u & (kTextureSide - 1))] = {
            shade, hue, static_cast<float>(out.x), static_cast<float>(out.y)};
      }
    }
  }
  return texels;
}

}  // namespace

Texture::Texture() : levels_{scattered_stones()} {
  for (std::size_t side = kTextureSide / 2; side >= 4; side /= 2) {
    std::vector<Texel> coarse(side * side);
    for (std::size_t i = 0; i < coarse.size(); ++i) {
      const Texel* fine = &levels_.back()[i / side * 4 * side + i % side * 2];
      coarse[i] =
          mix(mix(fine[0], fine[1], 0.5F), mix(fine[2 * side], fine[2 * side + 1], 0.5F), 0.5F);
    }
    levels_.push_back(std::move(coarse));
  }
}

Texel Texture::sample(float u, float v, float blur) const {
  const int level = std::min(static_cast<int>(std::bit_width(
                                 static_cast<unsigned>(std::min(blur / kTexelSize, 1e6F) / 1.5F))),
                             static_cast<int>(levels_.size()) - 1);
  const int side = kTextureSide >> level;
  const float scale = 1 / (kTexelSize * static_cast<float>(1 << level));
  const float x = u * scale - 0.5F;
  const float y = v * scale - 0.5F;
  const int column = static_cast<int>(x) - (x < 0 ? 1 : 0);
  const int row = static_cast<int>(y) - (y < 0 ? 1 : 0);
  const auto texel = [&](int right, int down) -> const Texel& {
    return levels_[level][((row + down) & (side - 1)) * side + ((column + right) & (side - 1))];
  };
  const float across = x - static_cast<float>(column);
  return mix(mix(texel(0, 0), texel(1, 0), across), mix(texel(0, 1), texel(1, 1), across),
             y - static_cast<float>(row));
}

// A second copy, turned and at a scale with no common period, keeps it from ever repeating.
Texel Texture::at(float u, float v, float blur) const {
  constexpr float kCoarser = 0.29F;
  const Texel fine = sample(u, v, blur);
  const Texel coarse =
      sample(kCoarser * (0.8F * u + 0.6F * v), kCoarser * (0.8F * v - 0.6F * u), kCoarser * blur);
  return {0.8F * fine.shade + 0.6F * coarse.shade, 0.6F * fine.hue + 0.8F * coarse.hue,
          fine.slope_u + 0.4F * coarse.slope_u - 0.3F * coarse.slope_v,
          fine.slope_v + 0.3F * coarse.slope_u + 0.4F * coarse.slope_v};
}

}  // namespace retrace::sim
