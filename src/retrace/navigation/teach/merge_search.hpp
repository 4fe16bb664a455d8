#pragma once

#include <optional>
#include <vector>

#include "retrace/navigation/mission_state.hpp"
#include "retrace/navigation/perception/site.hpp"

namespace retrace::navigation {

/// A junction is made only where the robot's place is known to this, m.
inline constexpr double kSureOfJunction = 0.1;

/// A teach's search for an older way to join. The site must outlive it.
class MergeSearch {
 public:
  /// Looks round the one place of `near`, or else round the robot. Throws InputError.
  MergeSearch(Site& site, const std::vector<Target>& near);

  void step(const Senses& senses, const map::RunWriter& run);
  const MergeState& state() const { return state_; }

 private:
  VertexId first_recent_vertex(const map::RunWriter& run) const;
  SearchScope scope(const map::RunWriter& run) const;
  void judge(const Whereabouts& candidate);

  Site& site_;
  std::optional<Spot> near_;
  MergeState state_{.reason = "searching for a way to join"};
  double next_search_ = 0;
  double beside_since_ = 0;  ///< When the candidate was last near enough to join, or there was none
  int matches_in_a_row_ = 0;
};

}  // namespace retrace::navigation
