#include <fmt/core.h>

#include "common/disc_problems.hpp"
#include "driving/studies.hpp"
#include "retrace/report/page.hpp"
#include "retrace/sim/run.hpp"

namespace retrace::bench {
namespace {

constexpr double kDegrees = 180 / kPi;

const report::Quantity kLateralRmse{"lateral_rmse", "Lateral RMSE", "cm", 2};
const report::Quantity kHeadingRmse{"heading_rmse", "Heading RMSE", "°", 2};
const report::Quantity kDeviation{"greatest_deviation", "Greatest deviation", "cm", 1};
const report::Quantity kCurvature{"mean_curvature", "Mean curvature", "1/m", 3};

/// Which side of each disc a path passes names its homotopy class.
std::vector<bool> sides_of(const Path& path, const std::vector<Disc>& discs) {
  std::vector<bool> sides;
  sides.reserve(discs.size());
  for (const Disc& disc : discs) sides.push_back(point_at(path, disc.centre.x).q > disc.centre.y);
  return sides;
}

/// Lateral and heading RMSE, greatest deviation and mean curvature.
std::vector<double> measures_of(const Path& path) {
  double lateral = 0;
  double heading = 0;
  double deviation = 0;
  double turned = 0;
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double step = distance(path[i - 1].pose.position, path[i].pose.position);
    lateral += step * square(path[i].q);
    heading += step * square(path[i].pose.yaw - path[i].route_yaw);
    deviation = std::max(deviation, std::abs(path[i].q));
    turned += std::abs(path[i].pose.yaw - path[i - 1].pose.yaw);
    length += step;
  }
  return {100 * std::sqrt(lateral / length), kDegrees * std::sqrt(heading / length),
          100 * deviation, turned / length};
}

void compare_planners(report::Page& page) {
  constexpr int kProblems = 30;
  report::Table table{
      "planners",
      "Lateral against Euclidean BIT* (table 3.1): means of 30 problems, median times",
      {{"alpha", "α", "", 1},
       kLateralRmse,
       kHeadingRmse,
       kDeviation,
       kCurvature,
       {"first", "First solution", "ms", 2},
       {"right_class", "Right homotopy class", "ms", 2}}};
  report::Plot plot{
      .title = "One of the planning problems", .x = {"p, m"}, .y = {"q, m"}, .equal_scales = true};
  for (const double alpha : {0.5, 0.0}) {
    const PlannerOptions options{.lateral_weight = alpha};
    std::vector<std::vector<double>> columns(6);
    for (int number = 0; number < kProblems; ++number) {
      const std::vector<Disc> discs = disc_problem(number);
      const ObstacleField obstacles(discs);
      const Problem problem = problem_among(obstacles, options);
      const std::vector<Improvement> found =
          improvements(discs, options, options.offline_batches, 1);
      const Path best = problem.path_of(found.back().polyline);
      std::vector<double> row = measures_of(best);
      row.push_back(found.front().milliseconds);
      row.push_back(std::find_if(found.begin(), found.end(), [&](const Improvement& early) {
                      return sides_of(problem.path_of(early.polyline), discs) ==
                             sides_of(best, discs);
                    })->milliseconds);
      for (std::size_t i = 0; i < row.size(); ++i) columns[i].push_back(row[i]);
      if (number != 3) continue;
      plot.series.push_back({alpha > 0 ? "Lateral" : "Euclidean"});
      for (const PathPoint& point : best) plot.series.back().points.push_back(point.pose.position);
    }
    table.rows.push_back({alpha, mean(columns[0]), mean(columns[1]), mean(columns[2]),
                          mean(columns[3]), median(columns[4]), median(columns[5])});
  }
  report::Series outlines{.name = "Obstacles", .stroke = report::Stroke::dots};
  for (const Disc& disc : disc_problem(3)) {
    for (const Vec2 point : sim::disc(disc.centre, disc.radius).outline(0.12))
      outlines.points.push_back(point);
  }
  plot.series.push_back(outlines);
  page.summary.tables.push_back(table);
  page.plots.push_back(plot);
}

sim::Scenario patrol() {
  return {.mode = sim::Mode::follow,
          .route = sim::route_of_moves({{40, 0},
                                        {12, kPi / 2},
                                        {30, 0.5},
                                        {25, -1},
                                        {4, kPi / 2},
                                        {45, 0.5},
                                        {10, -1.2},
                                        {10, 1.2},
                                        {30, 0},
                                        {3, kPi / 2},
                                        {50, 0},
                                        {5, kPi / 2},
                                        {36, 0}})};
}

report::Series offsets_of(std::string name, const sim::Result& result) {
  report::Series series{std::move(name)};
  for (const sim::Sample& sample : result.samples) {
    series.points.push_back({sample.placement.progress, sample.placement.lateral_error});
  }
  return series;
}

double arrival_time(const sim::Result& result) {
  return result.outcome == sim::Outcome::arrived ? result.time : sim::kUnmeasured;
}

void compare_controllers(report::Page& page) {
  report::Table table{"controllers",
                      "The two MPCs (tables 4.1 and 5.1): 300 m at 1.25 m/s",
                      {{"homotopy", "Homotopy-guided"},
                       {"obstacles", "Obstacles"},
                       {"time", "Time", "s", 1},
                       kLateralRmse,
                       kHeadingRmse,
                       kDeviation,
                       kCurvature,
                       {"beyond_extent", "Mean deviation beyond extent", "cm", 1},
                       {"least_clearance", "Least clearance", "cm", 1}}};
  for (const int obstacles : {0, 10}) {
    report::Plot plot{
        .title = obstacles > 0 ? "Passing ten obstacles" : "Tracking with no obstacles",
        .x = {"Along the route, m"},
        .y = {"Lateral error, m"}};
    for (const MpcMode mode : {MpcMode::homotopy, MpcMode::direct}) {
      sim::Scenario scenario = patrol();
      scenario.settings.controller.mode = mode;
      Random random(1);
      for (int i = 0; i < obstacles; ++i) {
        const Pose2 place = sim::pose_along(scenario.route, 15 + 28.5 * i) *
                            Pose2{{0, random.uniform(-0.3, 0.3)}, random.uniform(0, kPi)};
        const double size = random.uniform(0.3, 1.4);
        scenario.obstacles.push_back(
            {i % 2 == 0 ? sim::disc(place.position, size / 2) : sim::box(place, {size, 0.4})});
      }
      const sim::Result result = sim::follow(scenario);
      const bool is_guided = mode == MpcMode::homotopy;
      table.rows.push_back({is_guided ? 1.0 : 0.0, static_cast<double>(obstacles),
                            arrival_time(result), 100 * result.rmse.lateral,
                            kDegrees * result.rmse.heading, 100 * result.greatest_deviation,
                            result.mean_curvature, 100 * result.mean_beyond_extent,
                            100 * result.least_clearance});
      plot.series.push_back(offsets_of(is_guided ? "Homotopy-guided" : "Direct", result));
    }
    page.plots.push_back(plot);
  }
  page.summary.tables.push_back(table);
}

void compare_scheduling(report::Page& page) {
  report::Table table{"scheduler",
                      "The speed scheduler (table 4.2): 300 m with no obstacles",
                      {{"scheduler", "Scheduler"},
                       {"speed", "Speed", "m/s", 1},
                       {"time", "Time", "s", 1},
                       kLateralRmse,
                       kHeadingRmse,
                       kDeviation}};
  report::Plot errors{
      .title = "Greatest deviation by speed", .x = {"Cruising speed, m/s"}, .y = {"m"}};
  report::Plot speeds{
      .title = "Speed when asked for 3.5 m/s", .x = {"Along the route, m"}, .y = {"m/s"}};
  for (const bool is_on : {false, true}) {
    errors.series.push_back({is_on ? "Scheduler" : "No scheduler"});
    speeds.series.push_back({errors.series.back().name});
    for (const double speed : {1.5, 2.0, 2.5, 3.0, 3.5}) {
      sim::Scenario scenario = patrol();
      scenario.robot.limits = {.speed = speed, .accel = 1.5, .turn_rate = 1, .turn_accel = 1.5};
      scenario.robot.lag = 0.25;
      scenario.settings.controller.scheduler.enabled = is_on;
      const sim::Result result = sim::follow(scenario);
      table.rows.push_back({is_on ? 1.0 : 0.0, speed, arrival_time(result),
                            100 * result.rmse.lateral, kDegrees * result.rmse.heading,
                            100 * result.greatest_deviation});
      errors.series.back().points.push_back({speed, result.greatest_deviation});
      speeds.series.back().points.clear();
      for (const sim::Sample& sample : result.samples) {
        speeds.series.back().points.push_back({sample.placement.progress, sample.speed});
      }
    }
  }
  page.summary.tables.push_back(table);
  page.plots.insert(page.plots.end(), {errors, speeds});
}

void print_table(const report::Table& table) {
  fmt::print("{}\n", table.title);
  for (const report::Quantity& column : table.columns) {
    fmt::print("| {}{}{} ", column.label, column.unit.empty() ? "" : ", ", column.unit);
  }
  for (const std::vector<double>& row : table.rows) {
    fmt::print("|\n");
    for (std::size_t i = 0; i < row.size(); ++i)
      fmt::print("| {} ", table.columns[i].format(row[i]));
  }
  fmt::print("|\n\n");
}

}  // namespace

void repeat_thesis_comparisons(const std::filesystem::path& folder) {
  report::Page page{.title = "The thesis's comparisons",
                    .note = "Simulated, with the true pose supplied."};
  compare_planners(page);
  compare_controllers(page);
  compare_scheduling(page);
  for (const report::Table& table : page.summary.tables) print_table(table);
  report::write_report(folder, page);
}

}  // namespace retrace::bench
