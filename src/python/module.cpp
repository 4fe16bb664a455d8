#include <fmt/core.h>

#include "bindings.hpp"
#include "retrace/core/error.hpp"
#include "retrace/core/settings.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/route_file.hpp"
#include "retrace/planning/route_plan.hpp"

namespace retrace::python {

void require_rows(const py::array& array, const char* name, int least, int most) {
  if (array.size() == 0 || (array.ndim() == 2 && array.shape(1) >= least && array.shape(1) <= most))
    return;
  throw InputError(fmt::format("{} has the shape {}; it needs rows of {}{} numbers", name,
                               py::str(array.attr("shape")).cast<std::string>(), least,
                               most > least ? fmt::format(" or {}", most) : ""));
}

void require_table(const Array<double>& array, const char* name, int least, int most) {
  constexpr double kFurthest = 1e8;
  require_rows(array, name, least, most);
  if (!std::all_of(array.data(), array.data() + array.size(),
                   [](double value) { return std::abs(value) <= kFurthest; }))
    throw InputError(
        fmt::format("{} holds a number that is not finite or is impossibly large", name));
}

std::string json_from(py::handle value) {
  // NumPy's arrays and numbers have `tolist`, and paths are text.
  const py::cpp_function plain([](const py::object& other) {
    return py::hasattr(other, "tolist") ? other.attr("tolist")()
                                        : py::module_::import("os").attr("fspath")(other);
  });
  return py::module_::import("json")
      .attr("dumps")(value, "default"_a = plain, "ensure_ascii"_a = false)
      .cast<std::string>();
}

py::object from_json(const std::string& json) {
  return py::module_::import("json").attr("loads")(json);
}

Yaml yaml_from(const py::object& source, const char* name) {
  if (py::hasattr(source, "items")) return Yaml::parse(json_from(py::dict(source)), name);
  return Yaml::read(py::module_::import("os").attr("fspath")(source).cast<std::string>());
}

NavigationOptions options_from(const py::object& settings, NavigationOptions defaults) {
  if (settings.is_none()) return defaults;
  const Yaml given = yaml_from(settings, "settings");
  Settings table;
  declare(table, defaults);
  given.apply_to(table, {"seed"});
  if (const std::optional<Yaml> seed = given.find("seed"))
    defaults.seed = static_cast<std::uint64_t>(seed->number(0, 1e15));
  return defaults;
}

std::vector<Goal> goals_from(const py::object& goals) {
  return goals.is_none() ? std::vector<Goal>{} : formats::parse_goals(json_from(goals));
}

std::vector<Waypoint> route_from(const Array<double>& rows, const Robot& robot) {
  require_table(rows, "route", 2, 3);
  if (rows.size() == 0) throw InputError("route has no row");
  const py::ssize_t count = rows.shape(0);
  const auto position = [&rows](py::ssize_t i) { return Vec2{rows.at(i, 0), rows.at(i, 1)}; };
  std::vector<Pose3> poses;
  for (py::ssize_t i = 0; i < count; ++i) {
    const Vec2 ahead =
        position(std::min(i + 1, count - 1)) - position(std::max<py::ssize_t>(i - 1, 0));
    poses.push_back(
        Pose3::from_planar({position(i), rows.shape(1) == 3 ? rows.at(i, 2) : angle_of(ahead)}));
  }
  return route_from_poses(poses, robot);
}

std::vector<Disc> discs_from(const Array<double>& rows) {
  require_table(rows, "obstacles", 2, 3);
  std::vector<Disc> discs;
  for (py::ssize_t i = 0; rows.size() > 0 && i < rows.shape(0); ++i) {
    discs.push_back({{rows.at(i, 0), rows.at(i, 1)}, rows.shape(1) == 3 ? rows.at(i, 2) : 0});
    if (discs.back().radius < 0)
      throw InputError(fmt::format("obstacle {} has a negative radius", i));
  }
  return discs;
}

void log_warning(const std::string& line) {
  const py::gil_scoped_acquire acquire;
  py::module_::import("logging").attr("getLogger")("retrace").attr("warning")(
      "%s", py::bytes(line).attr("decode")("utf-8", "replace"));
}

namespace {

py::array plan_along(const Array<double>& rows, const Array<double>& obstacles,
                     const std::optional<RobotFile>& file, const py::object& settings) {
  const Robot robot = file.value_or(RobotFile{}).robot;
  const NavigationOptions options = options_from(settings);
  const std::vector<Waypoint> waypoints = route_from(rows, robot);
  std::vector<Disc> discs = discs_from(obstacles);
  std::vector<std::array<double, 5>> table;
  {
    const py::gil_scoped_release release;
    const Route route(waypoints, options.corridor);
    route.require_drivable_by(robot);
    const RoutePlan plan = plan_route(route, robot, ObstacleField(std::move(discs)), options.margin,
                                      options.planner, options.seed);
    if (plan.blocked_at)
      throw JobError(
          fmt::format("no way within the corridor passes the obstacle {:.1f} m along the route",
                      *plan.blocked_at));
    for (const PathPoint& point : plan.path)
      table.push_back({point.pose.position.x, point.pose.position.y, wrap_angle(point.pose.yaw),
                       point.p, point.q});
  }
  return table_of(std::move(table));
}

void bind_robot(py::module_& module) {
  py::class_<RobotFile>(module, "Robot")
      .def(
          py::init([](const py::object& source) { return read_robot(yaml_from(source, "robot")); }),
          "source"_a)
      .def_property_readonly(
          "footprint",
          [](const RobotFile& file) { return table_of(file.robot.footprint.corners()); })
      .def_property_readonly("is_car", [](const RobotFile& file) { return file.robot.is_car(); });
}

}  // namespace
}  // namespace retrace::python

PYBIND11_MODULE(_core, module) {
  using namespace retrace::python;
  module.attr("__version__") = RETRACE_VERSION;
  py::register_exception<retrace::InputError>(module, "InputError", PyExc_ValueError);
  py::register_exception<retrace::JobError>(module, "JobError", PyExc_RuntimeError);
  bind_robot(module);
  bind_observations(module);
  bind_maps(module);
  bind_navigator(module);
  bind_logs(module);
  bind_simulator(module);
  module.def("plan", plan_along, "route"_a, "obstacles"_a, "robot"_a = py::none(),
             "settings"_a = py::none());
}
