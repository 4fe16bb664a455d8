#include "retrace/cli/support/simulation_page.hpp"

#include <fmt/core.h>

#include <array>

#include "retrace/report/contours.hpp"

namespace retrace::cli {
namespace {

void draw_shape(report::Drawing& drawing, const sim::Shape& shape) {
  if (shape.kind == sim::Shape::Kind::disc) {
    drawing.discs.push_back({shape.points.front(), shape.radius});
  } else {
    (shape.kind == sim::Shape::Kind::wall ? drawing.lines : drawing.polygons)
        .push_back(shape.points);
  }
}

void draw_fixed_bodies(const std::vector<sim::Body>& bodies, report::Drawing& solids,
                       report::Drawing& grass) {
  for (const sim::Body& body : bodies) {
    if (body.is_fixed()) draw_shape(body.form == sim::Form::grass ? grass : solids, body.shape);
  }
}

report::Table encounter_table(const sim::Result& result) {
  report::Table table{.key = "encounters",
                      .title = "Obstacles on the route",
                      .columns = {{"progress", "Along", "m", 1},
                                  {"extent", "Extent", "m", 2},
                                  {"deviation", "Deviation", "m", 2},
                                  {"beyond_extent", "Beyond extent", "m", 2},
                                  {"clearance", "Clearance", "m", 2},
                                  {"lateral_rmse", "Lateral RMSE", "m", 2},
                                  {"heading_rmse", "Heading RMSE", "rad", 2},
                                  {"detected_at", "Detected at", "m", 1}}};
  for (const sim::Encounter& met : result.encounters) {
    table.rows.push_back({met.progress, met.extent, met.deviation, met.beyond_extent(),
                          met.clearance, met.rmse.lateral, met.rmse.heading, met.detected_at});
  }
  return table;
}

}  // namespace

report::Summary summary_of(const sim::Result& result, const report::StopLog& stops) {
  report::Summary summary;
  summary.add_text("outcome", "Simulated outcome", std::string(name_of(result.outcome)));
  summary.add_text("reason", "Reason", result.reason);
  summary.add({"distance", "Distance", "m", 1}, result.distance);
  summary.add({"duration", "Duration", "s", 1}, result.time);
  if (!result.is_mission)
    summary.add_count("obstacles_passed", "Obstacles passed", result.obstacles_passed);
  summary.add({"least_clearance", "Least clearance", "m", 2}, result.least_clearance);
  summary.add({"free_lateral_rmse", "Lateral RMSE, free route", "m", 3}, result.free_rmse.lateral);
  summary.add({"greatest_deviation", "Greatest deviation", "m", 2}, result.greatest_deviation);
  summary.add({"end_error", "Error at the end", "m", 2}, result.end_error);
  summary.add_count("stops", "Stops", result.stops);
  stops.add_to(summary);
  const auto& [actions, gates, restarts] = result.shift;
  if (!actions.empty()) summary.add_count("actions", "Actions, each by its id", actions.size());
  if (gates > 0) summary.add_count("gates", "Gates granted", gates);
  if (restarts > 0) summary.add_count("restarts", "Kills and restarts", restarts);

  summary.printed = summary.figures.size();
  summary.add_count("false_stops", "False stops", result.false_stops);
  summary.add({"lateral_rmse", "Lateral RMSE, overall", "m", 3}, result.rmse.lateral);
  summary.add({"free_heading_rmse", "Heading RMSE, free route", "rad", 3},
              result.free_rmse.heading);
  summary.add({"heading_rmse", "Heading RMSE, overall", "rad", 3}, result.rmse.heading);
  summary.add({"mean_beyond_extent", "Mean beyond extent", "m", 2}, result.mean_beyond_extent);
  summary.add({"mean_curvature", "Mean curvature", "/m", 3}, result.mean_curvature);
  summary.add({"detection_recall", "Detection recall", "", 2}, result.detection_recall);
  summary.tables.push_back(encounter_table(result));
  return summary;
}

void draw_simulation(report::Page& page, const sim::Scenario& scenario, const sim::Result& result) {
  constexpr std::array kModes{
      "taught once, then repeated with the robot's own localization",
      "followed with the pose supplied", "driven to waypoints with the pose supplied, and no route",
      "explored with no goal, pose or route", "the pattern of a calibration"};
  const bool repeats = scenario.mode == sim::Mode::repeat;
  page.note = fmt::format(
      "Simulated with a {} and seed {}: {}. Paths and errors are measured against the truth.",
      scenario.camera           ? "stereo camera"
      : scenario.spinning_lidar ? "3D lidar"
                                : "2D laser",
      scenario.settings.seed, kModes.at(static_cast<std::size_t>(scenario.mode)));

  report::Scene& scene = page.scene;
  scene.footprint = scenario.robot.footprint;
  scene.routes.push_back(report::line_of(scenario.route));
  for (const sim::Branch& branch : scenario.branches)
    scene.routes.push_back(report::line_of(branch.route));
  if (repeats) scene.route_name = "Taught";
  draw_fixed_bodies(scenario.world, scene.world, scene.vegetation);
  draw_fixed_bodies(scenario.obstacles, scene.obstacles, scene.vegetation);
  if (!scenario.terrain.hills.empty()) {
    const sim::Terrain smooth{.hills = scenario.terrain.hills};
    const Disc bounds = sim::wall(scene.routes.front()).bounds();
    scene.contours = report::contours_of([&](Vec2 place) { return smooth.height_at(place); },
                                         {bounds.centre, 1.5 * bounds.radius + 10});
  }
  for (report::Plot& plot : page.plots) {
    for (const sim::Encounter& met : result.encounters) {
      plot.shaded.push_back({.from = met.progress - 0.5, .to = met.progress + 0.5});
    }
  }
}

report::Drawing passing_bodies(const sim::Scenario& scenario, double t) {
  report::Drawing drawing;
  for (const std::vector<sim::Body>* bodies : {&scenario.world, &scenario.obstacles}) {
    for (const sim::Body& body : *bodies) {
      if (!body.is_fixed() && body.is_present(t)) draw_shape(drawing, body.shape_at(t));
    }
  }
  return drawing;
}

}  // namespace retrace::cli
