#include "bindings.hpp"
#include "retrace/formats/io/scan_check.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/text/words.hpp"

// None of these changes once it is made, so an array that looks into one never dangles.

namespace retrace::python {
namespace {

LaserScan make_scan(const Array<float>& ranges, double angle_min, double angle_increment,
                    double range_max, double range_min, double time_increment, double time_offset) {
  if (ranges.ndim() != 1) throw InputError("ranges must have one axis");
  formats::check_beam_count(static_cast<std::size_t>(ranges.size()));
  LaserScan scan{angle_min,
                 angle_increment,
                 range_min,
                 range_max,
                 {ranges.data(), ranges.data() + ranges.size()},
                 time_increment,
                 time_offset};
  formats::check_scan(scan);
  return scan;
}

PointCloud make_cloud(const Array<float>& points, const std::optional<Array<float>>& times) {
  require_rows(points, "points", 3, 3);
  const py::ssize_t count = points.size() / 3;
  if (times && times->size() != count)
    throw InputError("times must have one number for each point");
  PointCloud cloud;
  cloud.points.reserve(static_cast<std::size_t>(count));
  const float* row = points.data();
  for (py::ssize_t i = 0; i < count; ++i, row += 3) {
    if (!std::isfinite(row[0] + row[1] + row[2] + (times ? times->data()[i] : 0))) continue;
    cloud.points.push_back({row[0], row[1], row[2]});
    if (times) cloud.times.push_back(times->data()[i]);
  }
  return cloud;
}

Image make_image(const py::array_t<std::uint8_t, py::array::c_style>& pixels) {
  if (pixels.ndim() != 2 && pixels.ndim() != 3)
    throw InputError("an image must have two axes, or three for colour");
  return {.width = static_cast<int>(pixels.shape(1)),
          .height = static_cast<int>(pixels.shape(0)),
          .channels = pixels.ndim() == 3 ? static_cast<int>(pixels.shape(2)) : 1,
          .pixels = {pixels.data(), pixels.data() + pixels.size()}};
}

StereoPair make_depth_pair(const py::array_t<std::uint8_t, py::array::c_style>& image,
                           const py::array_t<std::uint16_t, py::array::c_style>& depth, double fx,
                           double fy, double cx, double cy) {
  StereoPair pair{.camera = {fx, fy, cx, cy},
                  .left = make_image(image),
                  .depth = {depth.data(), depth.data() + depth.size()}};
  if (depth.ndim() != 2 || depth.shape(1) != pair.left.width)
    throw InputError("the depth image and the picture differ in size");
  if (const char* fault = pair.fault()) throw InputError(fault);
  return pair;
}

py::object depth_of(const py::object& self) {
  const auto& pair = self.cast<const StereoPair&>();
  if (!pair.has_depth()) return py::none();
  return view_of(pair.depth.data(), {pair.left.height, pair.left.width}, self);
}

auto image_getter(Image StereoPair::* side) {
  return [side](const py::object& self) {
    const Image& image = self.cast<const StereoPair&>().*side;
    std::vector<py::ssize_t> shape{image.height, image.width};
    if (image.channels > 1) shape.push_back(image.channels);
    return view_of(image.pixels.data(), std::move(shape), self);
  };
}

using Sweep = std::variant<LaserScan, PointCloud>;

/// The small fields go through the link's own parser, so both take and refuse the same.
Observation make_observation(double t, std::optional<LaserScan> scan,
                             std::optional<PointCloud> cloud, std::shared_ptr<StereoPair> stereo,
                             std::optional<std::map<std::string, Sweep>> sensors,
                             const py::kwargs& fields) {
  for (const auto& field : fields) {
    const auto key = field.first.cast<std::string>();
    if (!formats::is_one_of(
            key, {"odom", "velocity", "pose", "gyro", "accel", "gyro_samples", "gnss", "battery",
                  "utc", "goals", "path", "obstacles", "emergency_stop", "deadman"}))
      throw py::type_error("an observation has no field " + key);
  }
  fields["t"] = t;
  Observation observation = formats::parse_observation(
      json_from(fields), false, [](const std::string& cause) { throw InputError(cause); });
  observation.scan = std::move(scan);
  observation.cloud = std::move(cloud);
  observation.stereo = std::move(stereo);
  if (!sensors) return observation;
  for (auto& [name, sweep] : *sensors) {
    SensorData& data = observation.sensors.emplace_back(SensorData{formats::lowercase(name)});
    if (auto* planar = std::get_if<LaserScan>(&sweep)) data.scan = std::move(*planar);
    if (auto* solid = std::get_if<PointCloud>(&sweep)) data.cloud = std::move(*solid);
  }
  return observation;
}

void bind_sweeps(py::module_& module) {
  py::class_<LaserScan>(module, "LaserScan")
      .def(py::init(&make_scan), "ranges"_a, "angle_min"_a, "angle_increment"_a, "range_max"_a,
           "range_min"_a = 0.0, "time_increment"_a = 0.0, "time_offset"_a = 0.0)
      .def_readonly("angle_min", &LaserScan::angle_min)
      .def_readonly("angle_increment", &LaserScan::angle_increment)
      .def_readonly("range_min", &LaserScan::range_min)
      .def_readonly("range_max", &LaserScan::range_max)
      .def_property_readonly("ranges", [](const py::object& self) {
        const std::vector<float>& ranges = self.cast<const LaserScan&>().ranges;
        return view_of(ranges.data(), {std::ssize(ranges)}, self);
      });
  py::class_<PointCloud>(module, "PointCloud")
      .def(py::init(&make_cloud), "points"_a, "times"_a = py::none())
      .def_property_readonly("points",
                             [](const py::object& self) {
                               const std::vector<Point3f>& points =
                                   self.cast<const PointCloud&>().points;
                               return view_of(reinterpret_cast<const float*>(points.data()),
                                              {std::ssize(points), 3}, self);
                             })
      .def_property_readonly("times", [](const py::object& self) {
        const std::vector<float>& times = self.cast<const PointCloud&>().times;
        return view_of(times.data(), {std::ssize(times)}, self);
      });
  using Pixels = py::array_t<std::uint8_t, py::array::c_style>;
  py::class_<StereoPair, std::shared_ptr<StereoPair>>(module, "StereoPair")
      .def(py::init([](const Pixels& left, const Pixels& right, double fx, double fy, double cx,
                       double cy, double baseline) {
             StereoPair pair{{fx, fy, cx, cy, baseline}, make_image(left), make_image(right)};
             if (const char* fault = pair.fault()) throw InputError(fault);
             return pair;
           }),
           "left"_a, "right"_a, "fx"_a, "fy"_a, "cx"_a, "cy"_a, "baseline"_a)
      .def_static("with_depth", &make_depth_pair, "image"_a, "depth"_a, "fx"_a, "fy"_a, "cx"_a,
                  "cy"_a)
      .def_property_readonly("depth", &depth_of)
      .def_property_readonly("left", image_getter(&StereoPair::left))
      .def_property_readonly("right", image_getter(&StereoPair::right));
}

}  // namespace

void bind_observations(py::module_& module) {
  bind_sweeps(module);
  py::class_<Observation>(module, "Observation")
      .def(py::init(&make_observation), "t"_a, py::kw_only(), "scan"_a = py::none(),
           "cloud"_a = py::none(), "stereo"_a = py::none(), "sensors"_a = py::none())
      .def_static(
          "from_json",
          [](const std::string& line) {
            return formats::parse_observation(line, false, log_warning);
          },
          "line"_a)
      .def("to_json", [](const Observation& self) { return formats::observation_json(self).str(); })
      .def_readonly("t", &Observation::t)
      .def_property_readonly("odom",
                             [](const Observation& self) {
                               return self.odom ? py::object(tuple_of(*self.odom)) : py::none();
                             })
      .def_property_readonly(
          "velocity",
          [](const Observation& self) {
            return self.velocity
                       ? py::object(py::make_tuple(self.velocity->speed, self.velocity->turn_rate))
                       : py::none();
          })
      .def_property_readonly(
          "scan", [](const Observation& self) { return self.scan ? &*self.scan : nullptr; })
      .def_property_readonly(
          "cloud", [](const Observation& self) { return self.cloud ? &*self.cloud : nullptr; })
      .def_property_readonly("stereo", [](const Observation& self) {
        return std::const_pointer_cast<StereoPair>(self.stereo);
      });
}

}  // namespace retrace::python
