#pragma once

#include <array>
#include <deque>

#include "retrace/lidar/localization/place_search.hpp"
#include "retrace/lidar/odometry/odometry.hpp"
#include "retrace/map/run_writer.hpp"

namespace retrace::lidar {

/// Holds a teach's own scans against the map that it makes: are they sharp on it, and would a robot
/// that is switched on here know where it is? It does a bounded amount of that at each step.
class Grader {
 public:
  /// `run` must outlive it, and `map` read the same map.
  Grader(map::RunWriter& run, map::Reader map, const LidarOptions& options);

  /// After the mapper has had the step. The submaps before `first_incomplete` are final.
  void add(const OdometryStep& step, VertexId first_incomplete);
  /// Once they all are.
  void finish();

 private:
  /// How a scan's ranges are spread, which does not depend on its heading.
  using Signature = std::array<float, 16>;
  struct Probe {
    std::vector<ScanSample> samples;
    Pose3 T_vertex_robot;
  };
  struct Subject {
    VertexId vertex = 0;
    std::vector<Probe> probes;
    std::optional<Scan> scan;  ///< Only where the vertex is to be searched for
    Signature signature{};
  };

  static Signature signature_of(const Scan& scan);
  void keep(const Scan& scan);
  /// One share of the work on the oldest subject.
  void work();
  void measure_blur(const Subject& subject);
  std::vector<VertexId> suspects_for(const Subject& subject) const;
  void note_twins(VertexId vertex, const Verdict& verdict);

  map::RunWriter& run_;
  PlaceViews views_;
  LidarOptions options_;
  std::deque<Subject> subjects_;
  std::optional<PlaceSearch> search_;  ///< For the oldest
  std::vector<std::pair<VertexId, Signature>> searched_;
  double probed_at_ = 0;
  std::optional<double> scan_kept_at_;
};

}  // namespace retrace::lidar
