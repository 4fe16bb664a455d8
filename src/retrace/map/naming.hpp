#pragma once

#include "retrace/map/edits.hpp"
#include "retrace/map/whereabouts.hpp"

// The edits of places, as `apply_edit` describes them.

namespace retrace::map {

/// Moves the name, if a place has it already, and then says so.
std::string name_place(const Map& map, const Goal& goal, const EditContext& context,
                       Markings& markings);
void unname_place(const std::string& name, Markings& markings);
/// In the routes too.
void rename_place(const std::string& name, const std::string& new_name, Markings& markings);
void rename_in(std::vector<RouteStep>& steps, const std::string& name, const std::string& new_name);

/// Nearest to a pose in the frame of a vertex: on its way, or that before or after it.
Foothold foothold_near(const Map& map, VertexId vertex, const Pose2& T_vertex_pose);
/// From the taught heading at a spot to one in the frame of the teach's trajectory, rad.
double turn_to(const Map& map, Spot spot, double yaw);

}  // namespace retrace::map
