#include "retrace/report/picture.hpp"

#include <fmt/core.h>

#include "retrace/report/canvas.hpp"
#include "retrace/report/markup.hpp"

namespace retrace::report {
namespace {

constexpr double kPictureWidth = 1120;
constexpr double kLegendHeight = 36;

/// One SVG path of the picture, and its entry in the legend.
struct Layer {
  std::string id;
  std::string name;
  std::string stroke;
  double width = 1;
  std::string fill = "none";
  std::string dashes = "none";
  bool dotted = false;
  std::string path;

  std::string style() const {
    return fmt::format(R"(stroke="{}" stroke-width="{}" fill="{}" stroke-dasharray="{}")", stroke,
                       width, fill, dashes);
  }
};

Canvas canvas_for(const Scene& scene) { return {scene, 1.6, 2.8}; }

std::string robot_path(const Canvas& canvas, const Footprint& footprint, const Pose2& pose) {
  Line outline = footprint.corners();
  if (footprint.is_point()) outline = {{0.25, 0}, {-0.15, 0.15}, {-0.15, -0.15}};
  for (Vec2& corner : outline) corner = pose * corner;
  return canvas.polygon(outline) + canvas.line({pose.position, pose * Vec2{footprint.high().x, 0}});
}

std::string lines_path(const Canvas& canvas, const std::vector<Line>& lines) {
  std::string path;
  for (const Line& points : lines) path += canvas.line(points);
  return path;
}

/// The layers that change during a replay, from the lowest up.
std::vector<Layer> moving_layers(const Canvas& canvas, const Scene& scene, const Snapshot& now) {
  return {{.id = "corridor",
           .name = "Corridor",
           .stroke = "#12a59466",
           .fill = "#12a5941c",
           .path = canvas.polygon(now.corridor)},
          {.id = "passing",
           .stroke = "#e5484d",
           .width = 1.5,
           .fill = "#fbc9ca",
           .path = canvas.drawing(now.passing)},
          {.id = "detected",
           .name = "Detected",
           .stroke = "#9f1d2b",
           .width = 3,
           .dotted = true,
           .path = canvas.dots(now.detected)},
          {.id = "plan",
           .name = "Plan",
           .stroke = "#f59e0b",
           .width = 2.5,
           .path = canvas.line(now.plan)},
          {.id = "prediction",
           .name = "Prediction",
           .stroke = "#8e4ec6",
           .width = 3,
           .path = canvas.line(now.prediction)},
          {.id = "robot",
           .name = "Robot",
           .stroke = "#101828",
           .width = 1.5,
           .fill = "#ffffffd0",
           .path = now.pose ? robot_path(canvas, scene.footprint, *now.pose) : ""}};
}

std::vector<Layer> fixed_layers(const Canvas& canvas, const Scene& scene) {
  return {{.id = "grid", .stroke = "#eef0f4", .path = canvas.grid()},
          {.id = "vegetation",
           .name = "Grass",
           .stroke = "#cfe6bd",
           .fill = "#d9edc8a0",
           .path = canvas.drawing(scene.vegetation)},
          {.id = "contours",
           .name = "Contours",
           .stroke = "#ddcdb4",
           .path = lines_path(canvas, scene.contours)},
          {.id = "world",
           .name = "World",
           .stroke = "#b6bdc9",
           .width = 1.5,
           .fill = "#e4e7ec",
           .path = canvas.drawing(scene.world)},
          {.id = "map",
           .name = "Lidar map",
           .stroke = "#667085",
           .width = 1.6,
           .dotted = true,
           .path = canvas.dots(scene.map)},
          {.id = "obstacles",
           .name = "Obstacles",
           .stroke = "#e5484d",
           .width = 1.5,
           .fill = "#fbc9ca",
           .path = canvas.drawing(scene.obstacles)},
          {.id = "weak",
           .name = "Weak",
           .stroke = "#f7900970",
           .width = 12,
           .path = lines_path(canvas, scene.weak)},
          {.id = "routes",
           .name = scene.route_name,
           .stroke = "#344054",
           .width = 1.3,
           .dashes = "5 5",
           .path = lines_path(canvas, scene.routes)},
          {.id = "driven",
           .name = "Driven",
           .stroke = "#2563ebd9",
           .width = 2.2,
           .path = canvas.line(scene.driven)}};
}

std::string draw_scene_legend(const std::vector<Layer>& layers, double grid_step, double y) {
  std::string svg;
  double x = 16;
  for (const Layer& layer : layers) {
    if (layer.name.empty() || layer.path.empty()) continue;
    const char* swatch = layer.fill != "none" ? "m2 -5h14v10h-14z" : "h17";
    svg += fmt::format(R"(<path d="M{:.0f} {:.0f}{}" {}/><text x="{:.0f}" y="{:.0f}">{}</text>)", x,
                       y, layer.dotted ? "m3 2h0m5 -4h0m5 3h0" : swatch, layer.style(), x + 23,
                       y + 4, escape(layer.name));
    x += 38 + label_width(layer.name);
  }
  return svg + fmt::format(R"(<text x="{}" y="{:.0f}" text-anchor="end">Grid: {:g} m</text>)",
                           kPictureWidth - 16, y + 4, grid_step);
}

}  // namespace

std::string to_svg(const Scene& scene) {
  const Canvas canvas = canvas_for(scene);
  std::vector<Layer> layers = fixed_layers(canvas, scene);
  if (!scene.snapshots.empty()) {
    for (Layer& layer : moving_layers(canvas, scene, scene.snapshots.at(scene.shown))) {
      layers.push_back(std::move(layer));
    }
  }

  const double height = std::round(kPictureWidth * canvas.size().y / canvas.size().x);
  std::string svg = open_svg(kPictureWidth, height + kLegendHeight, "The scene from above");
  svg += fmt::format(R"(<svg id="view" width="{}" height="{}" viewBox="{}">)", kPictureWidth,
                     height, canvas.view_box());
  for (const Layer& layer : layers) {
    svg += fmt::format(
        "\n"
        R"(<path id="{}" {} vector-effect="non-scaling-stroke" d="{}"/>)",
        layer.id, layer.style(), layer.path);
  }
  svg += fmt::format(
      "</svg>\n"
      R"(<path d="M0 {}h{}" stroke="#e4e7ec"/>)",
      height, kPictureWidth);
  return svg + draw_scene_legend(layers, canvas.grid_step(), height + kLegendHeight / 2) +
         "</svg>\n";
}

std::string replay_elements(const Scene& scene) {
  const Canvas canvas = canvas_for(scene);
  std::string html;
  for (const Snapshot& snapshot : scene.snapshots) {
    html += fmt::format(R"(<p data-t="{:.2f}" data-cursor="{:.2f}")", snapshot.t, snapshot.cursor);
    for (const Layer& layer : moving_layers(canvas, scene, snapshot)) {
      html += fmt::format(R"( data-{}="{}")", layer.id, layer.path);
    }
    html += fmt::format(">{}</p>\n", escape(snapshot.caption));
  }
  return html;
}

}  // namespace retrace::report
