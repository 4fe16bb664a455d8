#include <fmt/core.h>

#include "bindings.hpp"
#include "retrace/map/display.hpp"
#include "retrace/map/edits.hpp"
#include "retrace/map/places.hpp"
#include "retrace/map/whereabouts.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::python {

Map& SharedMap::to_change() const {
  if (writable == nullptr) throw InputError("the map is open only to be read; give writable=True");
  return *writable;
}

MapHandle::MapHandle(std::unique_ptr<Map> map) {
  shared_->writable = map.get();
  shared_->map = std::move(map);
}

MapHandle::MapHandle(std::unique_ptr<const Map> map) { shared_->map = std::move(map); }

std::shared_ptr<SharedMap> MapHandle::shared() const {
  if (!shared_) throw InputError("the map is closed");
  return shared_;
}

void MapHandle::close() {
  const std::shared_ptr<SharedMap> last = std::move(shared_);
  if (last && last->writable != nullptr)
    exclusively(last->mutex, [&] { last->writable->commit(); });
}

namespace {

template <typename Look>
auto look_at(const MapHandle& handle, const Look& look) {
  const std::shared_ptr<SharedMap> shared = handle.shared();
  return exclusively(shared->mutex, [&] { return look(*shared->map); });
}

MapHandle open_handle(const std::optional<std::filesystem::path>& path, bool is_writable) {
  const py::gil_scoped_release release;
  if (!path) return MapHandle(std::unique_ptr<Map>(std::make_unique<MemoryMap>()));
  return is_writable ? MapHandle(open_or_create_map(*path)) : MapHandle(open_map(*path));
}

std::map<std::string, std::tuple<double, double, double>> places_on(const Map& map) {
  std::map<std::string, std::tuple<double, double, double>> places;
  for (const auto& [name, spot] : map.graph().places()) {
    const Station station = map::station_of(map.graph(), {name});
    const Pose2 pose =
        (map.graph().vertices()[spot.vertex].T_map_vertex * pose_at(map, spot)).planar() *
        Pose2{station.offset, station.yaw.value_or(0)};
    places[name] = {pose.position.x, pose.position.y, pose.yaw};
  }
  return places;
}

py::list teaches_of(const MapHandle& handle) {
  py::list teaches;
  for (std::vector<Pose3>& path : look_at(handle, [](const Map& map) {
         std::vector<std::vector<Pose3>> paths;
         for (const RunId run : map::taught_runs(map.graph()))
           paths.push_back(map::taught_path(map, run));
         return paths;
       }))
    teaches.append(table_of(std::move(path)));
  return teaches;
}

std::string edit_by(const MapHandle& handle, const py::object& edit) {
  const std::vector<Goal> goals = goals_from(edit);
  if (goals.size() != 1 || !is_edit(goals[0].kind))
    throw InputError("give one goal that edits a map, such as a name or a paint");
  const auto now = py::module_::import("time").attr("time")().cast<double>();
  const std::shared_ptr<SharedMap> shared = handle.shared();
  return exclusively(shared->mutex, [&] {
    std::string remark = apply_edit(shared->to_change(), goals[0], {.clock = now});
    shared->to_change().commit();
    return remark;
  });
}

}  // namespace

void bind_maps(py::module_& module) {
  py::class_<MapHandle>(module, "Map")
      .def(py::init(&open_handle), "path"_a = py::none(), py::kw_only(), "writable"_a = false)
      .def_property_readonly(
          "length", [](const MapHandle& self) { return look_at(self, map::taught_length); })
      .def_property_readonly("places",
                             [](const MapHandle& self) { return look_at(self, places_on); })
      .def("teaches", teaches_of)
      .def(
          "points",
          [](const MapHandle& self, double spacing) {
            if (!(spacing >= 0.01 && spacing <= 10))
              throw InputError(fmt::format("spacing is {}; it must be from 0.01 to 10 m", spacing));
            return table_of(
                look_at(self, [spacing](const Map& map) { return map::map_points(map, spacing); }));
          },
          "spacing"_a = 0.05)
      .def("edit", edit_by, "goal"_a)
      .def("close", &MapHandle::close)
      .def("__enter__", [](const py::object& self) { return self; })
      .def("__exit__", [](MapHandle& self, const py::args&) { self.close(); });
}

}  // namespace retrace::python
