#pragma once

#include "retrace/formats/routes/raw_route.hpp"

namespace retrace::formats {

/// How headings compare with the direction of travel, forwards or in reverse.
struct Agreement {
  double mean_error = 0;      ///< rad
  double agreeing_share = 1;  ///< Of the length
  double reversing_share = 0;

  bool holds() const { return agreeing_share >= 0.99; }
};

Agreement agreement_of(const std::vector<Waypoint>& points, const std::vector<double>& yaws);

/// The readings of a column of angles whose `unit` may be empty.
std::vector<HeadingReading> readings_of_angles(const std::vector<double>& angles,
                                               std::string_view unit);

/// The first reading that agrees with the direction of travel, unless a later one is clearly
/// better. Null where none agrees.
const HeadingReading* best_reading(const RawRoute& route);

}  // namespace retrace::formats
