#pragma once

#include <optional>
#include <vector>

#include "retrace/lidar/localization/candidate.hpp"
#include "retrace/lidar/localization/correlation.hpp"

namespace retrace::lidar {

/// Looks for every place at which one scan may have been taken, a bounded amount at a time.
class PlaceSearch {
 public:
  /// Those of `vertices` at which the clues put the robot come first. Where the rest would take too
  /// long, a place among the first that plainly fits ends the search.
  PlaceSearch(const PlaceViews& views, const Scan& scan, const std::vector<VertexId>& vertices,
              const Clues& clues, std::optional<VertexId> preferred, const LidarOptions& options);

  /// Does one step's work. Empty until the search is over. It may throw map::LateError, and then
  /// loses nothing.
  std::optional<Verdict> advance(PlaceViews& views);
  /// Does it all.
  Verdict finish(PlaceViews& views);
  /// So far, in planar submaps or what costs as much.
  double work() const { return work_; }

 private:
  struct Peak {
    Fix fix;
    double score = 0;
  };

  void correlate(const map::Reader& map, ViewId view);
  void shortlist(const PoseGraph& graph);
  /// Chooses the next peaks to examine, by what has been found.
  void take_more(const PoseGraph& graph);
  double lift_at(const PoseGraph& graph, VertexId vertex) const;

  Witness scan_;
  float sensor_height_;
  Correlator correlator_;
  Clues clues_;
  std::vector<VertexId> expected_;  ///< By the clues
  std::optional<VertexId> preferred_;
  LidarOptions options_;
  VertexId limit_ = 0;

  // Each is worked from its back.
  std::vector<ViewId> unsearched_;
  std::vector<ViewId> put_off_;
  std::vector<Peak> peaks_;
  std::vector<Peak> unexamined_;

  double top_score_ = 0;
  int round_ = 0;  ///< Of examining
  double work_ = 0;
  std::vector<Candidate> candidates_;
};

}  // namespace retrace::lidar
