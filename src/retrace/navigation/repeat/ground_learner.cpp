#include "retrace/navigation/repeat/ground_learner.hpp"

#include <algorithm>

namespace retrace::navigation {
namespace {

constexpr double kGroundCellLength = 0.5;

}  // namespace

GroundCell ground_cell(Spot spot, bool is_against_teach, bool turned_about) {
  const double index = std::clamp(spot.along / kGroundCellLength, 0.0, 60000.0);
  return {spot.vertex, static_cast<std::uint16_t>(index), is_against_teach, turned_about};
}

GroundDrift drift_in(const GroundLessons& lessons, GroundCell cell) {
  const auto lesson = lessons.find(cell);
  return lesson != lessons.end() ? lesson->second.drift : GroundDrift{};
}

void GroundLearner::add(GroundCell cell, double distance, GroundDrift drift) {
  if (cell != cell_) conclude();
  cell_ = cell;
  distance_ += distance;
  sum_ = {sum_.slip + distance * drift.slip, sum_.veer + distance * drift.veer};
}

void GroundLearner::conclude() {
  constexpr int kPassesKept = 4;
  constexpr double kMostDrift = 0.25;
  if (distance_ > kGroundCellLength / 3) {
    auto& [drift, passes] = lessons_[cell_];
    passes = std::min(passes + 1, kPassesKept);
    // One pass may be a stone, so it is believed only in part.
    const double share = 1 / (passes + 0.3);
    const auto learn = [&](double& known, double sum) {
      known += share * (std::clamp(sum / distance_, -kMostDrift, kMostDrift) - known);
    };
    learn(drift.slip, sum_.slip);
    learn(drift.veer, sum_.veer);
  }
  distance_ = 0;
  sum_ = {};
}

}  // namespace retrace::navigation
