#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "retrace/map/pose_graph.hpp"
#include "retrace/map/submap.hpp"

// The blobs of a map file, as docs/maps.md describes them. Each is one checksummed zstd frame.
// Decoding throws InputError, with the cause but not the place, for any damage.

namespace retrace {

std::string encode_poses(const std::vector<Pose3>& poses);
/// Never empty.
std::vector<Pose3> decode_poses(std::string_view blob);

std::string encode_covariance(const Covariance& covariance);
Covariance decode_covariance(std::string_view blob);

/// Rounds points to 1/128 of the submap's cell, and terrain to a centimetre.
std::string encode_submap(const Submap& submap);
Submap decode_submap(std::string_view blob);

}  // namespace retrace
