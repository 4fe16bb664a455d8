#pragma once

#include "retrace/formats/route_file.hpp"
#include "retrace/formats/routes/raw_route.hpp"

// Routes in latitude and longitude. The parsers throw InputError with the cause.

namespace retrace::formats {

/// Degrees, on WGS 84.
struct GeoPoint {
  double latitude = 0;
  double longitude = 0;
};

/// Throws InputError for values that are no place on Earth.
GeoPoint valid_place(GeoPoint point);

using GeoTrack = std::vector<GeoPoint>;

struct GeoFile {
  std::string format;
  std::vector<GeoTrack> tracks;
  bool is_recorded = false;  ///< By a receiver, rather than drawn on a map
};

GeoFile parse_gpx(std::string_view text);
/// GeoJSON, or a QGroundControl plan.
GeoFile parse_json_route(std::string_view text);
/// The "QGC WPL" text of ArduPilot's ground stations.
GeoFile parse_mavlink_mission(std::string_view text);

/// One track, in metres east and north of the origin. Heights are left out: a receiver's are too
/// noisy to use, and a mission's are for flying.
RawRoute route_of_track(GeoFile file, const RouteFileOptions& options);

}  // namespace retrace::formats
