#pragma once

#include "retrace/cli/support/parser.hpp"

// The commands of `retrace ros2`.

namespace retrace::cli {

void add_ros2_check(Parser& parent);
void add_ros2_sim(Parser& parent);

}  // namespace retrace::cli
