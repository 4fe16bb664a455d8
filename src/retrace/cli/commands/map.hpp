#pragma once

#include "retrace/cli/support/parser.hpp"

// The parts of `retrace map`.

namespace retrace::cli {

void add_map_export(Parser& parent);
/// places, name, unname, paint and anchor
void add_map_labels(Parser& parent);

}  // namespace retrace::cli
