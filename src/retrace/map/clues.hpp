#pragma once

#include <span>

#include "retrace/map/tracking.hpp"

// How fixes lie to one another, and what the clues say of them, for a localizer of any sensor.

namespace retrace::map {

/// The same pose, from the nearest vertex below `limit` that is within a few edges.
Fix from_nearest_vertex(const PoseGraph& graph, const Fix& fix, VertexId limit);

/// The second pose in the frame of the first, by the edges; empty unless they are within `hops`.
std::optional<Pose3> pose_between(const PoseGraph& graph, const Fix& a, const Fix& b, int hops);

/// Whether a fix bears out what the operator has said.
bool is_as_told(const PoseGraph& graph, const Clues& clues, const Fix& fix);
/// Whether it is where the robot was said to be, last was, or usually starts.
bool is_expected(const PoseGraph& graph, const Clues& clues, const Fix& fix);
/// The vertices about those places.
std::vector<VertexId> expected_vertices(const PoseGraph& graph, const Clues& clues);

struct Narrowed {
  std::vector<std::size_t> left;
  bool is_by_habit = false;  ///< Where the robot last was or usually starts has had a say
};

/// Which of some places that a frame cannot tell apart are left by the clues; never none.
Narrowed narrow(const PoseGraph& graph, const Clues& clues, std::span<const Fix> places);

/// As "near dock", or "at vertex 12, facing back".
std::string name_place_of(const PoseGraph& graph, const Fix& fix);
/// Says that the places look alike, and names the first few.
std::string name_rivals(const PoseGraph& graph, std::span<const Fix> likeliest);

}  // namespace retrace::map
