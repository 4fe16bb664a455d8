#pragma once

#include <optional>
#include <string>
#include <vector>

#include "retrace/lidar/localization/correlation.hpp"
#include "retrace/lidar/scans/range_image.hpp"
#include "retrace/map/reader.hpp"
#include "retrace/map/tracking.hpp"

namespace retrace::lidar {

struct SearchResult {
  std::optional<Fix> fix;
  std::string reason;  ///< Why there is no fix
};

/// Looks for the place where one scan was taken, a bounded number of submaps at a time. It gives a
/// fix only where one place fits well, is fixed in every direction, and beats every other.
class PlaceSearch {
 public:
  /// Where the map passes one place several times, the pass nearest to `preferred` is taken.
  /// A place's score is the share of the scan that fits, less the share of the map it contradicts.
  PlaceSearch(map::Reader map, const Scan& scan, std::vector<VertexId> vertices,
              std::optional<VertexId> preferred, double least_score);

  /// Says that the robot was put at the preferred vertex. A place there may then fit much worse, as
  /// where new things hide the view, if it beats the rest of the map by all the more.
  void expect_at_preferred() {
    if (preferred_) expected_ = map_.graph().around(*preferred_, 3);
  }

  /// Does one step's work. Empty until the search is over.
  std::optional<SearchResult> advance();

 private:
  struct Candidate {
    Fix fix;
    std::optional<std::uint8_t> slot;  ///< Of the experience that it rests on
    double score = 0;
    double fit = 0;
    double slide_loss = 0;
  };

  std::vector<ViewId> views_of(VertexId vertex) const;
  void correlate(ViewId view, const Submap& submap);
  double lift_at(VertexId vertex) const;
  bool is_same_place(const Fix& a, const Fix& b, double tolerance) const;
  bool is_where_expected(const Fix& fix) const;
  double remoteness(const Fix& fix) const;
  std::vector<Candidate> shortlist();
  Candidate examine(const Candidate& place) const;
  SearchResult decide();

  map::Reader map_;
  std::vector<ScanSample> samples_;
  bool planar_;
  float sensor_height_;
  RangeImage image_;
  Correlator correlator_;
  std::vector<VertexId> unsearched_;
  std::optional<VertexId> preferred_;
  double least_score_;
  std::vector<PoseGraph::Neighbour> expected_;
  std::vector<Candidate> peaks_;
};

}  // namespace retrace::lidar
