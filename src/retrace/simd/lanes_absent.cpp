#include "retrace/simd/lanes.hpp"

namespace retrace::simd::lanes {

std::size_t transform(std::span<const Point3f>, const PointTransform&, const Plainness*,
                      std::span<Point3f>) {
  return 0;
}
std::size_t to_polar(std::span<const Point3f>, Point3f, Polar&) { return 0; }
std::size_t to_sites(std::span<const Point3f>, std::span<const Site>, Sited&) { return 0; }
std::size_t quantize(std::span<const Point3f>, float, float, std::span<std::int32_t>) { return 0; }

}  // namespace retrace::simd::lanes
