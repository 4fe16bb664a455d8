#pragma once

#include <optional>

#include "retrace/lidar/scans/range_image.hpp"
#include "retrace/lidar/scans/scan.hpp"

namespace retrace::lidar {

/// Notices where one scan is not of the scene that the last one showed, as when the robot has been
/// carried. One thing that appears, or a small one that goes, is no such change.
class SceneWatch {
 public:
  void advance(const Pose3& motion) { since_ = since_ * motion; }
  /// A laser that rocks makes things come and go, so it takes more unless the scans `were_steady`.
  bool has_changed(const Scan& scan, bool were_steady) const;
  void keep(const Scan& scan);
  /// Of the scan that is kept.
  std::size_t samples() const { return samples_.size(); }

 private:
  std::vector<ScanSample> samples_;
  std::optional<RangeImage> image_;  ///< Of a planar scan; a cloud's is dear, and it needs none
  Pose3 since_;
};

}  // namespace retrace::lidar
