#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/simulation.hpp"
#include "retrace/core/error.hpp"

namespace retrace::cli {
namespace {

struct SimArguments {
  std::filesystem::path scenario;
  SimulationArguments simulation;
};

void run_sim(const SimArguments& arguments) {
  if (arguments.simulation.record && !arguments.simulation.shared.out) {
    throw InputError("--record needs --out, the folder for the logs");
  }
  simulate(Yaml::read(arguments.scenario), arguments.scenario.filename().string(),
           arguments.simulation);
}

}  // namespace

void add_sim(Parser& program) {
  Parser command = program.command("sim", "Drive a scenario in the simulator");
  SimArguments& arguments = command.runs(run_sim);
  command.required("scenario", arguments.scenario, "The scenario's YAML file");
  add_simulation_options(command, arguments.simulation);
}

}  // namespace retrace::cli
