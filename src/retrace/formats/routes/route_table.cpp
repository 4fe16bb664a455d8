#include <array>

#include "retrace/core/checked.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/routes/geographic.hpp"
#include "retrace/formats/routes/headings.hpp"
#include "retrace/formats/routes/sources.hpp"
#include "retrace/formats/text/table.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

using Column = std::optional<std::size_t>;

struct RouteColumns {
  std::string format = "CSV";
  std::size_t x = 0;
  std::size_t y = 1;
  Column z;
  Column yaw;
  std::optional<std::array<std::size_t, 4>> quaternion;  ///< x, y, z, w
  Column left;
  Column right;
};

RouteColumns named_columns(const Table& table) {
  RouteColumns columns{.x = table.require({"x", "tx", "px", "pos_x", "east", "easting"}),
                       .y = table.require({"y", "ty", "py", "pos_y", "north", "northing"}),
                       .z = table.find({"z", "tz", "pz", "pos_z"}),
                       .yaw = table.find({"yaw", "psi", "theta", "heading"}),
                       .left = table.find({"left", "w_tr_left"}),
                       .right = table.find({"right", "w_tr_right"})};
  if (columns.left) columns.right = table.require({"right", "w_tr_right"});
  if (columns.right) columns.left = table.require({"left", "w_tr_left"});
  if (!columns.yaw && table.find({"qw"})) {
    columns.quaternion = {table.require({"qx"}), table.require({"qy"}), table.require({"qz"}),
                          table.require({"qw"})};
    columns.format = "poses with quaternions";
  }
  if (table.find({"w_tr_left"})) columns.format = "F1TENTH centre line";
  if (table.find({"psi"}) && table.find({"s"})) columns.format = "F1TENTH race line";
  if (table.find({"change_flag"})) columns.format = "Autoware waypoints";
  return columns;
}

template <typename Test>
bool every_row(const Table& table, const Test& test) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!test(row)) return false;
  }
  return true;
}

/// A table with no header is known by its width, provided that its values fit that format.
RouteColumns unnamed_columns(const Table& table) {
  const auto rises = [&table](std::size_t row) {
    constexpr double kDisorder = 1;
    return row == 0 || table.number(row, 0) > table.number(row - 1, 0) - kDisorder;
  };
  const auto ends_in_widths = [&table](std::size_t row) {
    const double first = table.number(row, table.width() - 2);
    const double second = table.number(row, table.width() - 1);
    // With four columns, nothing says which side comes first.
    return first > 0 && second > 0 && (table.width() == 5 || first == second);
  };
  const auto counts_length = [&table](std::size_t row) {
    const auto step = [&](std::size_t column) {
      return table.number(row, column) - table.number(row - 1, column);
    };
    return row == 0 || std::abs(std::hypot(step(1), step(2)) - step(0)) <= 0.1 * step(0);
  };
  const std::size_t width = table.width();
  if (width == 2) return {};
  if (width == 3) return {.yaw = 2};
  if (width == 4 && every_row(table, ends_in_widths)) return {.left = 2, .right = 3};
  if (width == 5 && every_row(table, ends_in_widths)) return {.yaw = 2, .left = 3, .right = 4};
  if (width == 7 && every_row(table, counts_length)) {
    return {.format = "F1TENTH race line", .x = 1, .y = 2, .yaw = 3};
  }
  if (width == 8 && every_row(table, rises)) {
    return {.format = "TUM poses", .x = 1, .y = 2, .z = 3, .quaternion = {{4, 5, 6, 7}}};
  }
  refuse("{}: the meaning of its {} columns is ambiguous; add a header such as x,y,yaw",
         table.place(0), width);
}

Vec3 position_in(const Table& table, std::size_t row, const RouteColumns& columns) {
  return {.x = table.metres(row, columns.x),
          .y = table.metres(row, columns.y),
          .z = columns.z ? table.metres(row, *columns.z) : 0};
}

Widths widths_in(const Table& table, std::size_t row, const RouteColumns& columns) {
  const Widths widths{.left = table.metres(row, checked(columns.left)),
                      .right = table.metres(row, checked(columns.right))};
  if (widths.left < 0 || widths.right < 0)
    refuse("{}: a corridor width is negative", table.place(row));
  return widths;
}

RawRoute route_of_columns(const Table& table, const RouteColumns& columns) {
  // A trajectory.csv leaves the pose empty wherever the robot was lost.
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.is_blank(row, columns.x) || !table.is_blank(row, columns.y)) rows.push_back(row);
  }
  RawRoute route{.format = columns.format};
  std::vector<Pose3> poses;
  std::vector<double> angles;
  for (const std::size_t row : rows) {
    const Vec3 at = position_in(table, row, columns);
    if (columns.quaternion) {
      const auto part = [&](std::size_t i) { return table.number(row, (*columns.quaternion)[i]); };
      poses.push_back({at, {.x = part(0), .y = part(1), .z = part(2), .w = part(3)}});
    } else {
      route.points.push_back({.pose = {{.x = at.x, .y = at.y}}, .z = at.z});
    }
    if (columns.yaw && !table.is_blank(row, *columns.yaw))
      angles.push_back(table.number(row, *columns.yaw));
  }
  if (columns.quaternion) route = route_of_poses(columns.format, poses);
  if (columns.yaw && angles.size() == rows.size()) {
    route.readings = readings_of_angles(angles, table.unit(*columns.yaw));
  } else if (columns.yaw) {
    route.remarks.push_back(
        fmt::format("{} rows lack a yaw, so none is used", rows.size() - angles.size()));
  }
  for (std::size_t i = 0; columns.left && i < rows.size(); ++i) {
    if (table.is_blank(rows[i], checked(columns.left)) &&
        table.is_blank(rows[i], checked(columns.right)))
      continue;
    route.points[i].corridor = widths_in(table, rows[i], columns);
  }
  if (rows.size() < table.rows()) {
    route.remarks.push_back(
        fmt::format("{} rows have no position and are left out", table.rows() - rows.size()));
  }
  return route;
}

/// Not of unit length where the matrix is no rotation.
Quaternion quaternion_of_matrix(const std::array<double, 12>& m) {
  // Four times the product of each pair of x, y, z and w. The largest row divides best.
  const std::array<std::array<double, 4>, 4> products{
      {{1 + m[0] - m[5] - m[10], m[1] + m[4], m[2] + m[8], m[9] - m[6]},
       {m[1] + m[4], 1 - m[0] + m[5] - m[10], m[6] + m[9], m[2] - m[8]},
       {m[2] + m[8], m[6] + m[9], 1 - m[0] - m[5] + m[10], m[4] - m[1]},
       {m[9] - m[6], m[2] - m[8], m[4] - m[1], 1 + m[0] + m[5] + m[10]}}};
  std::size_t best = 0;
  for (std::size_t i = 1; i < products.size(); ++i) {
    if (products[i][i] > products[best][best]) best = i;
  }
  const std::array<double, 4>& row = products[best];
  const double scale = 0.5 / std::sqrt(row[best]);
  return {.x = scale * row[0], .y = scale * row[1], .z = scale * row[2], .w = scale * row[3]};
}

/// Each row is the top three rows of a 4 x 4 transform.
RawRoute route_of_kitti_poses(const Table& table) {
  std::vector<Pose3> poses;
  std::size_t rotations = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    std::array<double, 12> m{};
    for (std::size_t i = 0; i < m.size(); ++i) m[i] = table.metres(row, i);
    poses.push_back({{.x = m[3], .y = m[7], .z = m[11]}, quaternion_of_matrix(m)});
    if (std::abs(std::hypot(m[0], m[1], m[2]) - 1) < 0.02) ++rotations;
  }
  if (2 * rotations < poses.size()) {
    refuse("{}: its 12 columns are not KITTI poses; add a header such as x,y,yaw", table.place(0));
  }
  return route_of_poses("KITTI poses", poses);
}

GeoFile track_of_table(const Table& table) {
  const std::size_t latitude = table.require({"lat", "latitude"});
  const std::size_t longitude = table.require({"lon", "longitude", "lng", "long"});
  GeoTrack track;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const GeoPoint point{.latitude = table.number(row, latitude),
                         .longitude = table.number(row, longitude)};
    track.push_back(at_place(table.place(row), [point] { return valid_place(point); }));
  }
  return {.format = "CSV of latitude and longitude", .tracks = {track}};
}

}  // namespace

RawRoute read_route_table(const std::filesystem::path& path, const RouteFileOptions& options) {
  const Table table(
      path, {"x", "y", "yaw", "tx", "ty", "px", "py", "pos_x", "pos_y", "east", "north", "easting",
             "northing", "lat", "latitude", "lon", "longitude", "lng", "long"});
  if (table.rows() == 0) refuse("{}: holds no poses", path.native());
  if (table.rows() > limits::kRoutePoints) {
    refuse("{}: has more than the limit of {} poses", path.native(), limits::kRoutePoints);
  }
  if (!table.has_header()) {
    return table.width() == 12 ? route_of_kitti_poses(table)
                               : route_of_columns(table, unnamed_columns(table));
  }
  if (table.find({"radius"}))
    refuse("{}: has a radius column, so it holds obstacles and not a route", path.native());
  if (table.find({"lat", "latitude"}) && !table.find({"x"})) {
    GeoFile file = track_of_table(table);
    return at_place(path.native(), [&] { return route_of_track(std::move(file), options); });
  }
  return route_of_columns(table, named_columns(table));
}

}  // namespace retrace::formats
