#include "retrace/cli/commands.hpp"

int main(int argc, char** argv) {
  using namespace retrace::cli;
  return run_program(argc, argv, [](Parser& program) {
    add_demo(program);
    add_inspect(program);
    add_teach(program);
    add_localize(program);
    add_repeat(program);
    add_follow(program);
    add_goto(program);
    add_explore(program);
    add_plan(program);
    add_sim(program);
    add_ros2(program);
    add_map(program);
    add_settings(program);
  });
}
