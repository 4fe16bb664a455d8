#include "retrace/formats/routes/headings.hpp"

#include "retrace/route/fit/fit.hpp"

namespace retrace::formats {
namespace {

constexpr double kLargestError = 0.5;  // rad

}  // namespace

Agreement agreement_of(const std::vector<Waypoint>& points, const std::vector<double>& yaws) {
  // The direction of a shorter step is mostly jitter.
  const double shortest_chord = std::max(0.2, 20 * route::noise_of(points));
  double length = 0;
  Agreement sums{.agreeing_share = 0};
  Vec2 chord;  // Summed in the robot's own frame, so that bends do not count as error
  for (std::size_t i = 1; i < points.size(); ++i) {
    const Vec2 heading = unit_vector(yaws[i - 1] + wrap_angle(yaws[i] - yaws[i - 1]) / 2);
    const Vec2 step = points[i].pose.position - points[i - 1].pose.position;
    chord = chord + unrotate(step, heading);
    const double size = norm(chord);
    if (size < shortest_chord) continue;
    const double error = std::atan2(std::abs(chord.y), std::abs(chord.x));
    length += size;
    sums.mean_error += size * error;
    if (error < kLargestError) sums.agreeing_share += size;
    if (chord.x < 0) sums.reversing_share += size;
    chord = {};
  }
  if (length == 0) return {};
  return {.mean_error = sums.mean_error / length,
          .agreeing_share = sums.agreeing_share / length,
          .reversing_share = sums.reversing_share / length};
}

std::vector<HeadingReading> readings_of_angles(const std::vector<double>& angles,
                                               std::string_view unit) {
  const HeadingReading radians{.yaws = angles};
  HeadingReading degrees{.yaws = angles};
  for (double& yaw : degrees.yaws) yaw *= kPi / 180;
  if (unit.starts_with("rad")) return {radians};
  if (unit.starts_with("deg") || unit == "°") return {degrees};

  degrees.remark = "its yaw is in degrees";
  // Where travel cannot tell the two apart, a step of more than a whole turn can.
  for (std::size_t i = 0; i < angles.size(); ++i) {
    if (std::abs(angles[i] - (i > 0 ? angles[i - 1] : 0)) > 2 * kPi + 0.5)
      return {degrees, radians};
  }
  return {radians, degrees};
}

const HeadingReading* best_reading(const RawRoute& route) {
  const HeadingReading* best = nullptr;
  double least_error = INFINITY;
  for (const HeadingReading& reading : route.readings) {
    const Agreement agreement = agreement_of(route.points, reading.yaws);
    constexpr double kRounding = 0.01;
    if (!agreement.holds() || agreement.mean_error + kRounding > least_error / 2) continue;
    best = &reading;
    least_error = agreement.mean_error;
  }
  return best;
}

}  // namespace retrace::formats
