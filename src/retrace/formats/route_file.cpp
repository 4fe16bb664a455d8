#include "retrace/formats/route_file.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/table.hpp"

namespace retrace {

std::vector<Waypoint> read_route(const std::filesystem::path& path, const Robot& /*robot*/,
                                 const RouteFileOptions& /*options*/, const Notify& /*notify*/) {
  const Table table(path, {"x", "y", "yaw"});
  if (table.rows() == 0) refuse("{}: holds no poses", path.native());
  const std::size_t x = table.has_header() ? table.require({"x"}) : 0;
  const std::size_t y = table.has_header() ? table.require({"y"}) : 1;
  const auto yaw = table.find({"yaw"});
  const auto left = table.find({"left", "w_tr_left"});
  const auto right = table.find({"right", "w_tr_right"});
  std::vector<Waypoint> route(table.rows());
  for (std::size_t row = 0; row < route.size(); ++row) {
    route[row].pose = {{.x = table.metres(row, x), .y = table.metres(row, y)},
                       yaw ? table.number(row, *yaw) : 0};
    if (left && right) {
      route[row].corridor = {.left = table.metres(row, *left), .right = table.metres(row, *right)};
    }
  }
  for (std::size_t i = 0; !yaw && i < route.size(); ++i) {
    route[i].pose.yaw = angle_of(route[std::min(i + 1, route.size() - 1)].pose.position -
                                 route[i == 0 ? 0 : i - 1].pose.position);
  }
  return route;
}

}  // namespace retrace
