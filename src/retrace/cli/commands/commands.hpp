#pragma once

#include "retrace/cli/support/parser.hpp"

namespace retrace::cli {

void add_demo(Parser& program);
void add_inspect(Parser& program);
void add_calibrate(Parser& program);
void add_teach(Parser& program);
void add_localize(Parser& program);
void add_repeat(Parser& program);
void add_mission(Parser& program);
void add_follow(Parser& program);
void add_goto(Parser& program);
void add_explore(Parser& program);
void add_plan(Parser& program);
void add_replay(Parser& program);
void add_sim(Parser& program);
void add_serve(Parser& program);
void add_ros2(Parser& program);
void add_map(Parser& program);
void add_history(Parser& program);
void add_settings(Parser& program);

/// All of the above.
void add_commands(Parser& program);

}  // namespace retrace::cli
