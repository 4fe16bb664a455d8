#pragma once

#include "retrace/formats/routes/geographic.hpp"

namespace retrace::formats {

/// One MAVLink mission item.
struct MissionItem {
  double command = 0;
  double frame = 0;
  GeoPoint point;  ///< Zeros or NaN stand for "where the vehicle is"
};

/// Appends the place to which the item moves the vehicle, if it does. Throws InputError for an item
/// that changes the way in a manner that a route cannot express.
void follow_item(const MissionItem& item, const std::optional<GeoPoint>& home, GeoTrack& track);

}  // namespace retrace::formats
