#include "bindings.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenario_file.hpp"

namespace retrace::python {
namespace {

/// Python's `Simulator`.
class SimulatorHandle {
 public:
  SimulatorHandle(sim::Scenario scenario, bool is_teach)
      : scenario_(std::move(scenario)),
        simulator_(scenario_, is_teach ? sim::Phase::teach : sim::Phase::drive) {}

  const sim::Scenario& scenario() const { return scenario_; }
  Observation observe() {
    return exclusively(mutex_, [this] { return simulator_.observe(); });
  }
  void advance(const Command& command) {
    exclusively(mutex_, [&] { simulator_.advance(command); });
  }
  sim::Truth truth() {
    return exclusively(mutex_, [this] { return simulator_.truth(); });
  }

 private:
  sim::Scenario scenario_;
  sim::Simulator simulator_;
  std::mutex mutex_;
};

std::unique_ptr<SimulatorHandle> open_simulator(const py::object& source,
                                                const std::optional<RobotFile>& file,
                                                bool is_teach) {
  const Yaml yaml = yaml_from(source, "scenario");
  const py::gil_scoped_release release;
  return std::make_unique<SimulatorHandle>(
      sim::read_scenario(yaml, log_warning, file ? std::optional(file->robot) : std::nullopt),
      is_teach);
}

void teach_scenario(const SimulatorHandle& self, const MapHandle& handle) {
  const std::shared_ptr<SharedMap> shared = handle.shared();
  exclusively(shared->mutex, [&] {
    if (!shared->map->graph().vertices().empty())
      throw InputError("a scenario is taught into an empty map");
    sim::teach_network(self.scenario(), shared->to_change());
  });
}

}  // namespace

void bind_simulator(py::module_& module) {
  using Self = SimulatorHandle;
  py::class_<Self>(module, "Simulator")
      .def(py::init(&open_simulator), "scenario"_a, "robot"_a = py::none(), py::kw_only(),
           "as_taught"_a = false)
      .def("teach", teach_scenario, "map"_a)
      .def("observe", &Self::observe)
      .def("advance", &Self::advance, "command"_a)
      .def_property_readonly(
          "robot", [](const Self& self) { return RobotFile{self.scenario().robot, true}; })
      .def_property_readonly("t", [](Self& self) { return self.truth().t; })
      .def_property_readonly("pose", [](Self& self) { return tuple_of(self.truth().pose); })
      .def_property_readonly("clearance", [](Self& self) { return self.truth().clearance; });
}

}  // namespace retrace::python
