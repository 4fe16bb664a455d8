#include "bindings.hpp"
#include "retrace/formats/previewed_log.hpp"
#include "retrace/navigation/localize.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/navigation/navigator.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::python {
namespace {

/// Python's `Log`.
struct LogHandle {
  std::unique_ptr<Log> log;
  std::mutex mutex;

  /// A teach or a localization reads all that is left.
  std::unique_ptr<Log> take() {
    std::unique_ptr<Log> taken = exclusively(mutex, [this] { return std::move(log); });
    if (!taken) throw InputError("the log has been read to its end");
    return taken;
  }
};

std::unique_ptr<LogHandle> open_log_handle(
    const std::filesystem::path& path, const std::optional<RobotFile>& file,
    std::optional<std::string> lidar, std::optional<std::string> left,
    std::optional<std::string> right, std::optional<std::string> odom,
    std::optional<std::string> imu, std::optional<double> start, std::optional<double> until) {
  const LogOptions options{.lidar_topic = std::move(lidar),
                           .left_topic = std::move(left),
                           .right_topic = std::move(right),
                           .odom_topic = std::move(odom),
                           .imu_topic = std::move(imu),
                           .from = start,
                           .until = until,
                           .sensors = file.value_or(RobotFile{}).robot.sensors};
  auto handle = std::make_unique<LogHandle>();
  const py::gil_scoped_release release;
  handle->log = open_log(path, options, log_warning);
  return handle;
}

std::unique_ptr<Log> log_from(const py::object& source, const RobotFile& file) {
  if (py::isinstance<LogHandle>(source)) return source.cast<LogHandle&>().take();
  const auto path = py::module_::import("os").attr("fspath")(source).cast<std::string>();
  const py::gil_scoped_release release;
  return open_log(path, {.sensors = file.robot.sensors}, log_warning);
}

/// One run through a log. All but its end is for a thread without the interpreter's lock.
class LogRun {
 public:
  LogRun(std::unique_ptr<Log> log, const RobotFile& file, const NavigationOptions& options)
      : log_(std::move(log)), robot_(file.robot) {
    if (!file.states_mount) robot_.T_robot_sensor = log_.mount().value_or(Pose3{});
    options_ = log_.suit(options, robot_);
  }

  template <typename Make>
  void read(const Make& make) {
    Navigator navigator(make(robot_, options_), robot_, options_);
    while (const std::optional<Observation> observation = log_.next()) {
      navigator.step(*observation);
      if (!observation->has_frame()) continue;
      const Estimate& estimate = navigator.status().estimate;
      times_.push_back(observation->t);
      poses_.push_back(estimate.T_map_robot.value_or(Pose3{{NAN, NAN, NAN}, {NAN, NAN, NAN, NAN}}));
      states_.push_back(name_of(estimate.state));
      heed_interrupt();
    }
    if (times_.empty()) throw InputError("the log holds no scans");
    navigator.finish();
  }

  bool was_localized() const {
    return std::ranges::count(states_, name_of(Localization::localized)) > 0;
  }

  py::object trajectory() {
    return py::module_::import("retrace").attr("Trajectory")(
        table_of(std::move(times_)), table_of(std::move(poses_)),
        py::module_::import("numpy").attr("array")(states_));
  }

 private:
  /// The lock may take milliseconds to get from another thread, so Ctrl-C is looked for seldom.
  void heed_interrupt() const {
    constexpr std::size_t kFramesBetweenLooks = 50;
    if (times_.size() % kFramesBetweenLooks != 0) return;
    const py::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  }

  PreviewedLog log_;
  Robot robot_;
  NavigationOptions options_;
  std::vector<double> times_;
  std::vector<Pose3> poses_;
  std::vector<std::string_view> states_;
};

py::object teach_log(const py::object& source, const std::filesystem::path& path,
                     const std::optional<RobotFile>& robot, const py::object& settings,
                     bool merges) {
  const RobotFile file = robot.value_or(RobotFile{});
  const NavigationOptions stated = options_from(settings);
  std::unique_ptr<Log> log = log_from(source, file);
  std::optional<LogRun> run;
  {
    const py::gil_scoped_release release;
    run.emplace(std::move(log), file, stated);
    std::unique_ptr<Map> map = open_or_create_map(path);
    const PoseGraph before = map->graph();
    try {
      run->read([&](const Robot& own, const NavigationOptions& options) {
        return make_mission(*map, own, options, {{.kind = GoalKind::teach, .merges = merges}});
      });
    } catch (...) {
      take_back_teach(std::move(map),
                      before);  // The log can be taught again, and half a teach would be in the way
      throw;
    }
  }
  return run->trajectory();
}

py::object localize_log(const py::object& source, const py::object& map,
                        const std::optional<RobotFile>& robot, const py::object& settings) {
  const RobotFile file = robot.value_or(RobotFile{});
  const NavigationOptions stated = options_from(settings);
  const py::object handle =
      py::isinstance<MapHandle>(map)
          ? map
          : py::type::of<MapHandle>()(py::module_::import("os").attr("fspath")(map));
  const std::shared_ptr<SharedMap> shared = handle.cast<const MapHandle&>().shared();
  std::unique_ptr<Log> log = log_from(source, file);
  const std::unique_ptr<LogRun> run = exclusively(shared->mutex, [&] {
    auto made = std::make_unique<LogRun>(std::move(log), file, stated);
    made->read([&](const Robot& own, const NavigationOptions& options) {
      return make_localize(*shared->map, own, options);
    });
    return made;
  });
  if (!run->was_localized()) throw JobError("the log was never localized on the map");
  return run->trajectory();
}

}  // namespace

void bind_logs(py::module_& module) {
  const py::arg_v robot = "robot"_a = py::none();
  const py::arg_v settings = "settings"_a = py::none();
  py::class_<LogHandle>(module, "Log")
      .def(py::init(&open_log_handle), "path"_a, robot, py::kw_only(), "lidar"_a = py::none(),
           "left"_a = py::none(), "right"_a = py::none(), "odom"_a = py::none(),
           "imu"_a = py::none(), "start"_a = py::none(), "until"_a = py::none())
      .def("__iter__", [](const py::object& self) { return self; })
      .def("__next__", [](LogHandle& self) {
        std::optional<Observation> next =
            exclusively(self.mutex, [&] { return self.log ? self.log->next() : std::nullopt; });
        if (!next) throw py::stop_iteration();
        return std::move(*next);
      });
  module.def("teach", teach_log, "log"_a, "map"_a, robot, settings, py::kw_only(),
             "merge"_a = false);
  module.def("localize", localize_log, "log"_a, "map"_a, robot, settings);
}

}  // namespace retrace::python
