#include "retrace/report/contours.hpp"

#include <algorithm>
#include <array>

#include "retrace/report/markup.hpp"

namespace retrace::report {
namespace {

constexpr std::size_t kContourNodes = 200;
constexpr double kLeastContourInterval = 0.2;
constexpr double kMostContourLevels = 25;

struct HeightNode {
  Vec2 place;
  double height = 0;
};

void contour_triangle(const std::array<HeightNode, 3>& corners, double interval,
                      std::vector<Line>& lines) {
  const auto [low, high] = std::minmax({corners[0].height, corners[1].height, corners[2].height});
  // Levels lie between the multiples, so that a plain at zero has none.
  for (long i = std::lround(low / interval); i < std::lround(high / interval); ++i) {
    const double level = (static_cast<double>(i) + 0.5) * interval;
    Line crossing;
    for (std::size_t side = 0; side < 3; ++side) {
      const HeightNode& a = corners[side];
      const HeightNode& b = corners[(side + 1) % 3];
      if ((a.height < level) == (b.height < level)) continue;
      crossing.push_back(lerp(a.place, b.place, (level - a.height) / (b.height - a.height)));
    }
    lines.push_back(std::move(crossing));
  }
}

}  // namespace

std::vector<Line> contours_of(const std::function<double(Vec2)>& height_at, const Disc& area) {
  const auto offset = [&](std::size_t i) {
    return area.radius * (2 * static_cast<double>(i) / (kContourNodes - 1) - 1);
  };
  std::vector<HeightNode> nodes;
  for (std::size_t i = 0; i < kContourNodes * kContourNodes; ++i) {
    const Vec2 place = area.centre + Vec2{offset(i % kContourNodes), offset(i / kContourNodes)};
    nodes.push_back({place, height_at(place)});
  }
  const auto [lowest, highest] = std::minmax_element(
      nodes.begin(), nodes.end(), [](const auto& a, const auto& b) { return a.height < b.height; });
  const double interval = round_step(
      std::max(kLeastContourInterval, (highest->height - lowest->height) / kMostContourLevels));

  std::vector<Line> lines;
  for (std::size_t i = kContourNodes; i < nodes.size(); ++i) {
    if (i % kContourNodes == 0) continue;
    const HeightNode& opposite = nodes[i - kContourNodes - 1];
    contour_triangle({nodes[i], nodes[i - 1], opposite}, interval, lines);
    contour_triangle({nodes[i], nodes[i - kContourNodes], opposite}, interval, lines);
  }
  return lines;
}

}  // namespace retrace::report
