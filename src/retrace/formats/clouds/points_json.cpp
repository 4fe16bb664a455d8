#include "retrace/formats/clouds/points_json.hpp"

#include <array>
#include <bit>
#include <cstring>

#include "retrace/formats/io/base64.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {
namespace {

static_assert(std::endian::native == std::endian::little && sizeof(Point3f) == 3 * sizeof(float));

CloudBuilder parse_listed_points(JsonCursor& json) {
  CloudBuilder cloud;
  std::size_t count = 0;
  json.items([&] {
    if (++count > limits::kScanPoints)
      refuse("more than the limit of {} points", limits::kScanPoints);
    if (json.accept_null()) return;
    std::array<double, 4> values{};
    std::size_t size = 0;
    json.items([&] { values[size++ % values.size()] = json.accept_null() ? NAN : json.number(); });
    const Point3f point{.x = static_cast<float>(values[0]),
                        .y = static_cast<float>(values[1]),
                        .z = static_cast<float>(values[2])};
    if (size == 3) {
      cloud.add(point);
    } else if (size == 4) {
      cloud.add(point, values[3]);
    } else {
      refuse("point {} has {} numbers; it needs x, y, z and perhaps a time", count, size);
    }
  });
  return cloud;
}

template <typename Item>
std::vector<Item> parse_packed(JsonCursor& json, std::string_view what) {
  const std::string bytes = from_base64(json.string(), what);
  if (bytes.size() % sizeof(Item) != 0)
    refuse("{} holds {} bytes; it needs {} for each point", what, bytes.size(), sizeof(Item));
  CloudBuilder::check_count(bytes.size() / sizeof(Item));
  std::vector<Item> items(bytes.size() / sizeof(Item));
  if (!items.empty()) std::memcpy(static_cast<void*>(items.data()), bytes.data(), bytes.size());
  return items;
}

CloudBuilder parse_packed_points(JsonCursor& json) {
  std::optional<std::vector<Point3f>> points;
  std::vector<float> times;
  json.members([&](std::string_view key) {
    if (json.accept_null()) return;
    if (key == "xyz") {
      points = parse_packed<Point3f>(json, "xyz of points");
    } else if (key == "times") {
      times = parse_packed<float>(json, "times of points");
    } else {
      json.skip_value();
    }
  });
  if (!points) refuse("points must be a list, or an object with xyz");
  if (!times.empty() && times.size() != points->size())
    refuse("points has {} times for {} points", times.size(), points->size());
  CloudBuilder cloud;
  cloud.reserve(points->size());
  for (std::size_t i = 0; i < points->size(); ++i) {
    if (times.empty()) {
      cloud.add((*points)[i]);
    } else {
      cloud.add((*points)[i], times[i]);
    }
  }
  return cloud;
}

/// There may be a million points a second, so none gets a string of its own.
Json listed_points(const PointCloud& cloud) {
  constexpr std::size_t kUsualPointSize = 48;
  std::string text = "[";
  text.reserve(kUsualPointSize * cloud.points.size());
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    if (i > 0) text += ',';
    append_json(text += '[', cloud.points[i].x);
    append_json(text += ',', cloud.points[i].y);
    append_json(text += ',', cloud.points[i].z);
    if (!cloud.times.empty()) append_json(text += ',', cloud.times[i]);
    text += ']';
  }
  return {std::move(text += ']')};
}

}  // namespace

CloudBuilder parse_points(JsonCursor& json) {
  return json.is_at_object() ? parse_packed_points(json) : parse_listed_points(json);
}

Json points_json(const PointCloud& cloud, PointForm form) {
  if (form == PointForm::listed) return listed_points(cloud);
  JsonObject json;
  json.add("xyz", json_bytes(cloud.points));
  if (!cloud.times.empty()) json.add("times", json_bytes(cloud.times));
  return {std::move(json).str()};
}

}  // namespace retrace::formats
