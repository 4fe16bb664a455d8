#pragma once

#include "retrace/cli/support/arguments.hpp"
#include "retrace/map/map.hpp"

// The parts of `retrace map`.

namespace retrace::cli {

void add_map_export(Parser& parent);
/// places, name, unname, paint and anchor
void add_map_labels(Parser& parent);

void add_map_edits(Parser& parent);
void add_map_lists(Parser& parent);

/// Makes and saves one edit, and tells its remark. Where a mission has the map, the refusal gives
/// the goal to send to that.
std::unique_ptr<Map> edit_and_save(const std::filesystem::path& path, const Goal& edit);
double unix_time();
void show_places(const PoseGraph& graph, const SharedArguments& shared);

}  // namespace retrace::cli
