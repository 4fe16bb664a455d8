#include "demo_scenarios.hpp"
#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/simulation.hpp"

namespace retrace::cli {
namespace {

struct DemoArguments {
  bool three_d = false;
  SimulationArguments simulation;
};

void run_demo(const DemoArguments& arguments) {
  const std::string name = arguments.three_d ? "3D demo" : "Demo";
  simulate(Yaml::parse(arguments.three_d ? kDemo3dScenario : kDemoScenario, name), name,
           arguments.simulation);
}

}  // namespace

void add_demo(Parser& program) {
  Parser command = program.command(
      "demo", "Teach a simulated route, add obstacles, repeat it and report in ./retrace-demo");
  DemoArguments& arguments = command.runs(run_demo);
  arguments.simulation.shared.out = "retrace-demo";
  command.flag("--3d", arguments.three_d, "A 3D lidar, hills and tall grass");
  add_simulation_options(command, arguments.simulation);
}

}  // namespace retrace::cli
