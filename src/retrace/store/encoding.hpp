#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "retrace/map/pose_graph.hpp"
#include "retrace/map/submap.hpp"

// The records of a map file, as docs/networks.md describes them. Decoding throws InputError, with
// the cause but not the place, for any damage.

namespace retrace::store {

/// What an operator has written on the map as a whole.
struct Labels {
  std::vector<std::pair<std::string, Spot>> places;
  std::optional<GeoAnchor> anchor;
};

/// For a Run, Vertex, Edge, Way, Experience, Labels, Undo, VertexNotes, SensorCalibration or path.
/// It loses nothing.
template <typename Record>
struct Encoding {
  static std::string encode(Record record);
  static Record decode(std::string_view blob);
};

/// Rounds points to 1/128 of the submap's cell, and terrain to a centimetre.
std::string encode_submap(const Submap& submap);
Submap decode_submap(std::string_view blob);

}  // namespace retrace::store
