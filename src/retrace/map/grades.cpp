#include "retrace/map/grades.hpp"

#include <algorithm>
#include <array>

namespace retrace::map {

std::optional<Weakness> weakness_of(const Grade& grade) {
  if (grade.tracked < 0.7) return Weakness::diverged;
  if (grade.is_blurred) return Weakness::blurred;
  if (grade.held < 0.5) return Weakness::featureless;
  if (grade.has_twin) return Weakness::alike;
  return std::nullopt;
}

std::string_view name_of(Weakness weakness) {
  constexpr std::array kNames{"diverged", "blurred", "featureless", "alike"};
  return kNames.at(static_cast<std::size_t>(weakness));
}

std::string_view advice_on(Weakness weakness) {
  constexpr std::array kAdvice{
      "Odometry lost track here, so the map may be torn. Teach it again more slowly, and check the "
      "sensor's mount and stamps.",
      "The scans do not agree with one another here. Teach it again with gentler turns, and check "
      "that the sensor is firm and level.",
      "Nothing in view fixes the place in every direction, so the robot relies on its wheels and "
      "cannot start here. Put up a few things beside the way, and teach it again.",
      "It looks like another place, so a robot that starts here may have to be told where it is. "
      "Put up something that tells them apart, or teach with GNSS."};
  return kAdvice.at(static_cast<std::size_t>(weakness));
}

std::string_view TeachGrade::verdict() const {
  if (weak.empty()) return "good";
  return std::ranges::count(weak, Weakness::diverged, &WeakStretch::weakness) > 0 ? "diverged"
                                                                                  : "weak";
}

std::optional<TeachGrade> grade_of(const PoseGraph& graph, RunId run) {
  TeachGrade whole;
  double length = 0;
  for (VertexId id = graph.first_vertex(run); id <= graph.end_of(run).vertex; ++id) {
    const std::optional<Grade>& grade = graph.notes()[id].grade;
    if (!grade) continue;
    const double weight = std::max(graph.length_after(id), 0.01);
    length += weight;
    whole.blur += weight * square(grade->blur);
    if (grade->held >= 0.5 && !grade->has_twin) whole.distinctive += weight;
    const std::optional<Weakness> weakness = weakness_of(*grade);
    if (!weakness) continue;
    const double from = graph.vertices()[id].travelled;
    // One sound way between two weak ones is no use to anybody.
    if (whole.weak.empty() || whole.weak.back().weakness != *weakness ||
        whole.weak.back().last + 2 < id)
      whole.weak.push_back({.weakness = *weakness, .first = id, .from = from});
    whole.weak.back().last = id;
    whole.weak.back().to = from + graph.length_after(id);
  }
  if (length == 0) return std::nullopt;
  whole.blur = std::sqrt(whole.blur / length);
  whole.distinctive /= length;
  if (graph.runs()[run].sensor == Sensor::stereo) whole.blur = whole.distinctive = NAN;
  return whole;
}

}  // namespace retrace::map
