#include "retrace/sim/daylight.hpp"

#include <algorithm>

namespace retrace::sim {

// By Wien's law, the logarithms of three narrow bands move along one line with temperature.
Point3f tint_of(double warmth) {
  return to_point({std::exp(0.45 * warmth), 1, std::exp(-0.55 * warmth)});
}

Daylight::Daylight(double hour) {
  constexpr double kNoonElevation = 1.05;
  const double phase = kPi * (hour - 12) / 14;
  const double elevation = kNoonElevation * std::cos(std::clamp(phase, -kPi, kPi));
  const Vec2 bearing = std::cos(elevation) * unit_vector(-kPi / 2 - phase);
  to_sun = to_point({bearing.x, bearing.y, std::sin(elevation)});
  const double air = 1 / (std::max(std::sin(elevation), 0.0) + 0.05);
  sun = static_cast<float>(elevation > 0 ? std::exp(-0.1 * air) : 0) * tint_of(0.1 * air);
  // Twilight falls by a factor of e for each 1.7 degrees that the sun sinks.
  const double glow =
      elevation > 0 ? 0.03 + 0.15 * std::sin(elevation) : 0.03 * std::exp(elevation / 0.03);
  sky = static_cast<float>(glow + 1e-6) * tint_of(-0.6);
  is_dusk = elevation < 0;
}

}  // namespace retrace::sim
