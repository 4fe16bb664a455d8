#include "retrace/navigation/navigator.hpp"

#include <fmt/core.h>

#include "bindings.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/navigation/explore.hpp"
#include "retrace/navigation/follow.hpp"
#include "retrace/navigation/goto.hpp"
#include "retrace/navigation/localize.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/navigation/repeat.hpp"
#include "retrace/navigation/teach.hpp"

namespace retrace::python {
namespace {

/// Python's `Navigator`. One with no map has an empty `SharedMap`, for its lock.
class NavigatorHandle {
 public:
  using Maker =
      std::function<std::unique_ptr<Behaviour>(SharedMap&, const Robot&, const NavigationOptions&)>;

  NavigatorHandle(const MapHandle* map, const RobotFile& file, const py::object& settings,
                  const Maker& make)
      : map_(map != nullptr ? map->shared() : std::make_shared<SharedMap>()) {
    const NavigationOptions options = options_from(settings);
    exclusively(map_->mutex,
                [&] { navigator_.emplace(make(*map_, file.robot, options), file.robot, options); });
  }

  Command step(const Observation& observation, const py::object& goals) {
    const std::vector<Goal> more = goals_from(goals);
    auto [command, status] = with_navigator([&](Navigator& navigator) {
      std::optional<Observation> extended;
      if (!more.empty())
        std::ranges::copy(more, std::back_inserter(extended.emplace(observation).goals));
      Command answer = navigator.step(extended ? *extended : observation);
      return std::pair(std::move(answer), navigator.status());
    });
    status_ = std::move(status);
    return command;
  }

  /// It lets go of the map too, whose file another may then write.
  void finish() {
    if (!map_) return;
    const std::shared_ptr<SharedMap> map = std::move(map_);
    exclusively(map->mutex, [this] {
      if (std::optional<Navigator> last = std::exchange(navigator_, std::nullopt)) last->finish();
    });
  }

  const Status& status() const { return status_; }

 private:
  template <typename Work>
  std::pair<Command, Status> with_navigator(const Work& work) {
    constexpr const char* kFinished = "the navigator has finished";
    const std::shared_ptr<SharedMap> map = map_;
    if (!map) throw InputError(kFinished);
    return exclusively(map->mutex, [&] {
      if (!navigator_) throw InputError(kFinished);
      return work(*navigator_);
    });
  }

  std::shared_ptr<SharedMap> map_;
  std::optional<Navigator> navigator_;
  Status status_;  ///< A copy, which the interpreter's lock guards
};

auto on_map(NavigatorHandle::Maker make) {
  return [make = std::move(make)](const MapHandle& map, const RobotFile& robot,
                                  const py::object& settings) {
    return std::make_unique<NavigatorHandle>(&map, robot, settings, make);
  };
}

auto open_mission(const MapHandle& map, const RobotFile& file, const py::object& settings,
                  const py::object& goals) {
  return on_map([first = goals_from(goals)](SharedMap& shared, const Robot& robot,
                                            const NavigationOptions& options) {
    return shared.writable != nullptr ? make_mission(*shared.writable, robot, options, first)
                                      : make_mission(*shared.map, robot, options, first);
  })(map, file, settings);
}

auto open_follow(const Array<double>& route, const RobotFile& file, const py::object& settings) {
  const auto make = [waypoints = route_from(route, file.robot)](SharedMap&, const Robot& robot,
                                                                const NavigationOptions& options) {
    return make_follow(waypoints, robot, options);
  };
  return std::make_unique<NavigatorHandle>(nullptr, file, settings, make);
}

auto open_goto(const Array<double>& waypoints, const RobotFile& file, const py::object& settings) {
  require_table(waypoints, "waypoints", 2, 2);
  std::vector<Vec2> points;
  for (const Disc& disc : discs_from(waypoints)) points.push_back(disc.centre);
  const auto make = [&points](SharedMap&, const Robot& robot, const NavigationOptions& options) {
    return make_goto(points, {}, robot, options);
  };
  return std::make_unique<NavigatorHandle>(nullptr, file, settings, make);
}

auto open_explore(const RobotFile& file, const py::object& settings) {
  const auto make = [](SharedMap&, const Robot& robot, const NavigationOptions& options) {
    return make_explore(robot, options);
  };
  return std::make_unique<NavigatorHandle>(nullptr, file, settings, make);
}

py::array plan_on_map(const NavigatorHandle& self) {
  const Status& status = self.status();
  std::vector<Vec2> plan;
  if (status.guidance && status.estimate.T_map_robot) {
    const Pose2 T_map_route =
        status.estimate.T_map_robot->planar() * status.guidance->T_route_robot.inverse();
    for (const Vec2 point : status.guidance->plan) plan.push_back(T_map_route * point);
  }
  return table_of(std::move(plan));
}

void bind_command(py::module_& module) {
  py::class_<Command>(module, "Command")
      .def(py::init([](double v, double w, double steer) {
             if (!std::isfinite(v + w + steer)) throw InputError("a command must be finite");
             return Command{
                 .speed = v, .turn_rate = w, .steer = steer, .state = DriveState::driving};
           }),
           "v"_a = 0.0, "w"_a = 0.0, "steer"_a = 0.0)
      .def_readonly("t", &Command::t)
      .def_readonly("v", &Command::speed)
      .def_readonly("w", &Command::turn_rate)
      .def_readonly("steer", &Command::steer)
      .def_readonly("reason", &Command::reason)
      .def_property_readonly("state", [](const Command& self) { return name_of(self.state); })
      .def("__repr__", [](const Command& self) {
        return fmt::format("<Command {}, v={:.3f}, w={:.3f}{}{}>", name_of(self.state), self.speed,
                           self.turn_rate, self.reason.empty() ? "" : ": ", self.reason);
      });
}

}  // namespace

void bind_navigator(py::module_& module) {
  bind_command(module);
  using Self = NavigatorHandle;
  using Options = NavigationOptions;
  const py::arg_v settings = "settings"_a = py::none();
  py::class_<Self>(module, "Navigator")
      .def_static("teach",
                  on_map([](SharedMap& shared, const Robot& robot, const Options& options) {
                    return make_teach(shared.to_change(), robot, options);
                  }),
                  "map"_a, "robot"_a, settings)
      .def_static("localize",
                  on_map([](SharedMap& shared, const Robot& robot, const Options& options) {
                    return make_localize(*shared.map, robot, options);
                  }),
                  "map"_a, "robot"_a, settings)
      .def_static("repeat",
                  on_map([](SharedMap& shared, const Robot& robot, const Options& options) {
                    return make_repeat(*shared.map, robot, options);
                  }),
                  "map"_a, "robot"_a, settings)
      .def_static("mission", open_mission, "map"_a, "robot"_a, settings, "goals"_a = py::none())
      .def_static("follow", open_follow, "route"_a, "robot"_a, settings)
      .def_static("goto", open_goto, "waypoints"_a, "robot"_a, settings)
      .def_static("explore", open_explore, "robot"_a, settings)
      .def("step", &Self::step, "observation"_a, "goals"_a = py::none())
      .def("finish", &Self::finish)
      .def("__enter__", [](const py::object& self) { return self; })
      .def("__exit__", [](Self& self, const py::args&) { self.finish(); })
      .def_property_readonly("localization",
                             [](const Self& self) { return name_of(self.status().estimate.state); })
      .def_property_readonly("pose",
                             [](const Self& self) {
                               const std::optional<Pose3>& pose =
                                   self.status().estimate.T_map_robot;
                               return pose ? py::object(tuple_of(pose->planar())) : py::none();
                             })
      .def_property_readonly("plan", plan_on_map)
      .def_property_readonly("health",
                             [](const Self& self) {
                               return from_json(formats::health_json(self.status().health).str());
                             })
      .def_property_readonly("work", [](const Self& self) {
        const std::shared_ptr<const MissionState>& mission = self.status().mission;
        return from_json(mission ? formats::mission_json(*mission).str() : "{}");
      });
}

}  // namespace retrace::python
