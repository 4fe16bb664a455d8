#pragma once

#include "retrace/cli/support/parser.hpp"
#include "retrace/formats/route_file.hpp"

namespace retrace::cli {

/// The options of every command that reads a route file.
inline void add_route_options(Parser& command, RouteFileOptions& options) {
  command.option("--route-tolerance", options.tolerance,
                 "Fit a curve that stays within this many metres of the file's points");
  command.option("--route-topic", options.topic, "A bag's Odometry or Path topic");
  command.option("--route-track", options.track, "Which track of a GPX or GeoJSON file, from 1");
  command.option("--route-origin", options.origin,
                 "LAT,LON of the frame for a geographic route; by default its first point");
}

}  // namespace retrace::cli
