#pragma once

#include <string>
#include <vector>

#include "retrace/lidar/lidar_options.hpp"
#include "retrace/lidar/localization/evidence.hpp"
#include "retrace/map/tracking.hpp"

namespace retrace::lidar {

/// A place at which a scan may have been taken.
struct Candidate {
  Fix fix;
  Evidence evidence;
  Standing standing = Standing::refuted;
  /// The share of the fit that sliding along the least certain direction loses; negative where
  /// nothing fixes that direction.
  double slide_loss = 0;
};

/// Matches the scan near a rough pose, on whichever view of the place suits it best.
Candidate examine(const Witness& scan, PlaceViews& views, const Fix& rough,
                  const LidarOptions& options);

struct Verdict {
  std::optional<Candidate> winner;
  std::vector<Fix> rivals;  ///< Where there is none because several tie: all of them, best first
  std::string reason;       ///< Why there is none
  /// The rivals, and the places that nearly are. If only ties were followed, noise would knock them
  /// out one at a time.
  std::vector<Fix> followed;
};

/// Gives a winner only where one place bears out the scan, is fixed in every direction, and beats
/// every other, or where the clues choose among those that tie. Where the map passes that place
/// several times, the pass nearest to `preferred` is taken.
Verdict judge(const PoseGraph& graph, const std::vector<Candidate>& candidates, const Clues& clues,
              std::optional<VertexId> preferred);

/// In the plane, and in the frame of the pose.
Vec2 least_certain_direction(const UncertainPose& pose);
/// How far a pose lies off the way of its vertex, m.
double offset_from_way(const PoseGraph& graph, const Fix& fix);
/// How far odometry has had to drift between two vertices, as a length of way, m.
double way_between(const PoseGraph& graph, VertexId a, VertexId b);

}  // namespace retrace::lidar
