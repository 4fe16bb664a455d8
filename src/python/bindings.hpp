#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <mutex>

#include "retrace/core/error.hpp"
#include "retrace/formats/robot_file.hpp"
#include "retrace/map/map.hpp"
#include "retrace/navigation/options.hpp"
#include "retrace/route/waypoint.hpp"

namespace retrace::python {

namespace py = pybind11;
using namespace py::literals;

void bind_observations(py::module_& module);
void bind_maps(py::module_& module);
void bind_navigator(py::module_& module);
void bind_logs(py::module_& module);
void bind_simulator(py::module_& module);

/// NumPy converts only what is not of this type and order already.
template <typename Number>
using Array = py::array_t<Number, py::array::c_style | py::array::forcecast>;

/// Throws InputError unless it has rows of `least` to `most` numbers.
void require_rows(const py::array& array, const char* name, int least, int most);
/// The same, and that all are finite.
void require_table(const Array<double>& array, const char* name, int least, int most);

/// Read-only, on memory that `owner` keeps.
template <typename Number>
py::array view_of(const Number* data, std::vector<py::ssize_t> shape, py::handle owner) {
  py::array view = py::array_t<Number>(std::move(shape), data, owner);
  view.attr("setflags")("write"_a = false);
  return view;
}

inline constexpr std::size_t kColumnBytes = sizeof(double);

/// It takes over the vector's memory. Each row is `columns` doubles, or one with no second axis.
template <typename Row>
py::array table_of(std::vector<Row> rows, py::ssize_t columns = sizeof(Row) / kColumnBytes) {
  auto own = std::make_unique<std::vector<Row>>(std::move(rows));
  const auto* data = reinterpret_cast<const double*>(own->data());
  std::vector<py::ssize_t> shape{std::ssize(*own)};
  if (columns > 1) shape.push_back(columns);
  const py::capsule owner(own.release(),
                          [](void* kept) { delete static_cast<std::vector<Row>*>(kept); });
  return py::array_t<double>(std::move(shape), data, owner);
}

inline py::tuple tuple_of(const Pose2& pose) {
  return py::make_tuple(pose.position.x, pose.position.y, pose.yaw);
}

std::string json_from(py::handle value);
py::object from_json(const std::string& json);
/// A mapping, or the path of a YAML file.
Yaml yaml_from(const py::object& source, const char* name);
/// `settings` is None, a mapping of dotted names, or a path.
NavigationOptions options_from(const py::object& settings, NavigationOptions defaults = {});
std::vector<Goal> goals_from(const py::object& goals);
/// Rows of x, y and perhaps yaw.
std::vector<Waypoint> route_from(const Array<double>& rows, const Robot& robot);
std::vector<Disc> discs_from(const Array<double>& rows);
/// To Python's logging. It may be called with or without the interpreter's lock.
void log_warning(const std::string& line);

/// Runs `work` with the interpreter's lock released and this one held. Nothing waits for a mutex
/// while it holds that lock, so the two cannot deadlock.
template <typename Work>
auto exclusively(std::mutex& mutex, const Work& work) {
  const py::gil_scoped_release release;
  const std::scoped_lock lock(mutex);
  return work();
}

/// What uses a map shares it, and takes turns.
struct SharedMap {
  std::unique_ptr<const Map> map;
  Map* writable = nullptr;  ///< The same, or null
  std::mutex mutex;

  Map& to_change() const;
};

/// Python's `Map`.
class MapHandle {
 public:
  explicit MapHandle(std::unique_ptr<Map> map);
  explicit MapHandle(std::unique_ptr<const Map> map);

  /// Throws InputError once it is closed.
  std::shared_ptr<SharedMap> shared() const;
  void close();

 private:
  std::shared_ptr<SharedMap> shared_ = std::make_shared<SharedMap>();
};

}  // namespace retrace::python
