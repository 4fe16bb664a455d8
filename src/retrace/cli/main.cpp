#include "retrace/cli/commands/commands.hpp"

void retrace::cli::add_commands(Parser& program) {
  add_demo(program);
  add_inspect(program);
  add_calibrate(program);
  add_teach(program);
  add_localize(program);
  add_repeat(program);
  add_mission(program);
  add_follow(program);
  add_goto(program);
  add_explore(program);
  add_plan(program);
  add_replay(program);
  add_sim(program);
  add_serve(program);
  add_ros2(program);
  add_map(program);
  add_history(program);
  add_settings(program);
}

int main(int argc, char** argv) {
  return retrace::cli::run_program(argc, argv, retrace::cli::add_commands);
}
