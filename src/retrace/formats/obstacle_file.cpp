#include "retrace/formats/obstacle_file.hpp"

#include <array>

#include "retrace/formats/file_kind.hpp"
#include "retrace/formats/grids/image.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/table.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/formats/yaml.hpp"

namespace retrace::formats {
namespace {

/// What map_saver writes for a cell that was never seen.
constexpr std::uint8_t kUnknownGrey = 205;

struct Legend {
  std::array<Occupancy, 256> of_grey{};
  bool is_scale = false;  ///< Then only transparency says that a cell is unknown
};

Legend read_legend(const Yaml& yaml) {
  const auto threshold = [&yaml](std::string_view key, double fallback) {
    const std::optional<Yaml> node = yaml.find(key);
    return node ? node->number(0, 1) : fallback;
  };
  const double occupied = threshold("occupied_thresh", 0.65);
  const double free = threshold("free_thresh", 0.196);
  if (free > occupied) yaml.refuse("has a free_thresh above its occupied_thresh");
  const bool negate = yaml.find("negate") && yaml.at("negate").boolean();
  const std::string mode = yaml.find("mode") ? lowercase(yaml.at("mode").text()) : "trinary";
  if (!is_one_of(mode, {"trinary", "scale", "raw"})) {
    yaml.at("mode").refuse("must be trinary, scale or raw");
  }

  Legend legend{.is_scale = mode == "scale"};
  for (int grey = 0; grey < std::ssize(legend.of_grey); ++grey) {
    const double chance = mode == "raw" ? grey / 100.0 : (negate ? grey : 255 - grey) / 255.0;
    Occupancy& cell = legend.of_grey[static_cast<std::size_t>(grey)] = Occupancy::unknown;
    // There the thresholds are the ends of a scale of chances.
    if (legend.is_scale)
      cell = chance >= (free + occupied) / 2 ? Occupancy::occupied : Occupancy::free;
    if (chance < free || chance == 0) cell = Occupancy::free;
    if ((chance > occupied && chance < 1) || chance == 1) cell = Occupancy::occupied;
  }
  return legend;
}

}  // namespace

std::vector<Disc> read_discs(const std::filesystem::path& path) {
  const Table table(path, {"x", "y", "radius", "r"});
  if (!table.has_header() && table.width() != 3) {
    refuse("{}: has {} columns; discs need x,y,radius", table.place(0), table.width());
  }
  const std::size_t x = table.has_header() ? table.require({"x"}) : 0;
  const std::size_t y = table.has_header() ? table.require({"y"}) : 1;
  const std::size_t radius = table.has_header() ? table.require({"radius", "r"}) : 2;
  std::vector<Disc> discs;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    discs.push_back({.centre = {.x = table.metres(row, x), .y = table.metres(row, y)},
                     .radius = table.metres(row, radius)});
    if (discs.back().radius < 0) refuse("{}: the radius is negative", table.place(row));
  }
  return discs;
}

bool has_radius_column(const std::filesystem::path& path) {
  return Table(path, {"x", "y", "lat", "lon", "latitude", "longitude"})
      .find({"radius"})
      .has_value();
}

OccupancyGrid read_grid(const std::filesystem::path& path, const Notify& notify) {
  if (kind_of(path) == FileKind::image) {
    refuse("{}: an image has no scale; give the grid map's YAML file", path.native());
  }
  const Yaml yaml = Yaml::read(path);
  if (!yaml.find("image")) yaml.refuse("is not a grid map: it lacks `image`");
  const Yaml image_name = yaml.at("image");
  const double resolution = yaml.at("resolution").number(1e-4, 100);
  const std::vector<double> origin = yaml.at("origin").numbers(3);
  if (std::hypot(origin[0], origin[1]) > limits::kCoordinateMetres) {
    yaml.at("origin").refuse(fmt::format("is beyond the limit of {} m", limits::kCoordinateMetres));
  }
  if (std::abs(origin[2]) > 2 * kPi + 0.01) yaml.at("origin").refuse("needs its yaw in radians");
  const Legend legend = read_legend(yaml);
  if (std::error_code ignored; !exists(image_name.path(), ignored)) {
    image_name.refuse(fmt::format("names {}, which does not exist", image_name.path().native()));
  }
  const GreyImage image = read_image(image_name.path());

  OccupancyGrid grid{.width = image.width,
                     .height = image.height,
                     .resolution = resolution,
                     .T_world_grid = {{.x = origin[0], .y = origin[1]}, wrap_angle(origin[2])}};
  grid.cells.reserve(image.grey.size());
  const int least_alpha = legend.is_scale ? 255 : 128;
  const auto width = static_cast<std::size_t>(image.width);
  for (std::size_t row_end = image.grey.size(); row_end > 0; row_end -= width) {
    for (std::size_t i = row_end - width; i < row_end; ++i) {
      const bool is_transparent = !image.alpha.empty() && image.alpha[i] < least_alpha;
      grid.cells.push_back(is_transparent ? Occupancy::unknown : legend.of_grey[image.grey[i]]);
    }
  }

  const auto greys = std::count(image.grey.begin(), image.grey.end(), kUnknownGrey);
  if (legend.of_grey[kUnknownGrey] == Occupancy::free && greys > 0 && !legend.is_scale) {
    notify(fmt::format(
        "{}: free_thresh makes {} cells of unknown grey free; 0.196 would keep them unknown",
        path.native(), greys));
  }
  return grid;
}

std::variant<std::vector<Disc>, OccupancyGrid> read_obstacles(const std::filesystem::path& path,
                                                              const Notify& notify) {
  const std::string extension = lowercase(path.extension().native());
  if (is_one_of(extension, {".yaml", ".yml", ".pgm", ".png", ".bmp"}))
    return read_grid(path, notify);

  return read_discs(path);
}

}  // namespace retrace::formats
