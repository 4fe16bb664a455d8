#include "retrace/planning/planner_options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, PlannerOptions& options) {
  settings.add("planner.lateral_weight", options.lateral_weight, "1/m²", {0, 100},
               "α: a metre driven q off the route costs 1 + αq²; 0 plans the shortest way");
  settings.add("planner.turn_price", options.turn_price, "m/rad", {0, 1000},
               "Cost of turning on the spot to cut the inside of a corner");
  settings.add("planner.switch_cost", options.switch_cost, "m", {0, 1000},
               "How much cheaper another way must be to replace the chosen one");
  settings.add("planner.horizon", options.horizon, "m", {3, 100},
               "How far ahead to plan; fast robots look further by themselves");
  settings.add("planner.batch_size", options.batch_size, "", {10, 10000}, "Samples in a batch");
  settings.add("planner.batches", options.batches, "", {1, 1000},
               "Batches for each search while driving");
  settings.add("planner.offline_batches", options.offline_batches, "", {1, 1000},
               "Batches for each search of `retrace plan`");
  settings.add("planner.rewire_factor", options.rewire_factor, "", {1, 5},
               "Connection radius, over the least that converges to the optimum");
}

}  // namespace retrace
