#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "retrace/map/pose_graph.hpp"

// What a teach's grades mean for whoever is to rely on it.

namespace retrace::map {

/// Calls `change(Grade&)` on a vertex's grade, which is a sound one if it had none.
template <typename Change>
void regrade(PoseGraph& graph, VertexId vertex, const Change& change) {
  VertexNotes notes = graph.notes()[vertex];
  change(notes.grade ? *notes.grade : notes.grade.emplace());
  graph.set_notes(vertex, notes);
}

/// The worst first.
enum class Weakness { diverged, blurred, featureless, alike };

std::optional<Weakness> weakness_of(const Grade& grade);
std::string_view name_of(Weakness weakness);
/// What is wrong, and what to do about it.
std::string_view advice_on(Weakness weakness);

struct WeakStretch {
  Weakness weakness = Weakness::diverged;
  VertexId first = 0;
  VertexId last = 0;  ///< Whose way is its end
  double from = 0;    ///< Along the teach, m
  double to = 0;
};

struct TeachGrade {
  double blur = 0;         ///< RMS, m; NaN for a camera, as is the next
  double distinctive = 0;  ///< The share of its length on which a scan tells where the robot is
  std::vector<WeakStretch> weak;

  /// "good", "weak" or "diverged".
  std::string_view verdict() const;
};

/// Empty for a teach that left no grades, as those of release 0.1 did not.
std::optional<TeachGrade> grade_of(const PoseGraph& graph, RunId run);

}  // namespace retrace::map
