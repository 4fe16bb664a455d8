#pragma once

#include <vector>

#include "retrace/lidar/localization/place_view.hpp"
#include "retrace/lidar/scans/scan.hpp"

// What speaks for a scan having been taken at a place, and what against.

namespace retrace::lidar {

/// One scan, prepared to be held against places. All is in the robot's frame.
struct Witness {
  explicit Witness(const Scan& scan);
  /// Fills in `is_on_wall`, which only a search needs.
  void find_walls();

  bool planar;
  double cell;
  std::vector<ScanSample> samples;
  std::vector<int> piece_of;  ///< Each sample's; negative for level ground
  int pieces = 0;
  std::vector<bool> is_on_wall;
  std::vector<Vec2> posts;
  RangeImage image;
};

/// Of the walls in view, the share that open doors account for.
inline constexpr double kMissingWalls = 0.1;

struct Evidence {
  /// Of the taught pieces in view: those that the beams ended on, and those that they went through.
  struct Count {
    double present = 0;
    double absent = 0;

    double absent_share() const { return absent / std::max(present + absent, 1.0); }
  };

  double fit = 0;            ///< The share of the scan that lies on the map
  double contradicted = 0;   ///< The share of the map in view that the scan passes through
  double strange_walls = 0;  ///< The share of the scan that is of long walls which the map lacks
  double pieces = 0;         ///< Of the scan
  double unexplained = 0;    ///< Of those, with less weight where the teach may not have seen
  Count walls;               ///< What should last
  Count things;              ///< What may have been moved
  /// For each post of the scan, its squared distance from a taught one over what noise would give;
  /// negative where there is none.
  std::vector<float> post_misses;

  double score() const { return fit - contradicted; }
  bool is_among_walls() const { return walls.present >= 10; }
  bool lacks_walls(double share) const { return walls.absent >= 5 && walls.absent_share() > share; }
  double faults() const { return unexplained + walls.absent + things.absent; }
  double fault_share() const {
    return faults() / std::max(pieces + walls.absent + things.absent, 1.0);
  }
  /// The mean of `post_misses`; zero where there are too few to judge by.
  double post_scatter() const;
};

Evidence weigh(const Witness& scan, PlaceView& view, const Pose3& T_vertex_robot);

/// How well a place bears out a scan, whatever its rivals do.
enum class Standing : std::uint8_t {
  refuted,
  possible,  ///< Enough where the robot was expected
  changed,   ///< What should last is there, and so are enough of the things that tell places apart
  plain,
};

/// `least_fit` is the setting's, and the blur that of the match.
Standing standing_of(const Evidence& evidence, double least_fit, bool planar, double blur_in_cells);

/// A place must lead every other by this much to be claimed.
inline constexpr double kDecisiveLead = 8;

/// How much better one place explains a scan than another, as the logarithm of the odds.
double lead_of(const Evidence& better, const Evidence& worse);

}  // namespace retrace::lidar
