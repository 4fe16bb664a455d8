#pragma once

#include <string>

#include "retrace/core/robot.hpp"
#include "retrace/map/narrows.hpp"
#include "retrace/map/site_frame.hpp"

namespace retrace::formats {

struct LayoutFile {
  std::string text;
  std::size_t nodes = 0;
  std::size_t edges = 0;
};

struct LayoutHeading {
  std::string map_id;
  std::string map_version;
  std::string vehicle_type;
  double time = 0;  ///< Unix time
};

/// The network in the VDMA's Layout Interchange Format, with an edge for each direction in which
/// the robot may drive each way.
LayoutFile layout_file(const PoseGraph& graph, const map::SiteFrame& frame, const Robot& robot,
                       const std::vector<Narrow>& narrows, const LayoutHeading& heading);

}  // namespace retrace::formats
