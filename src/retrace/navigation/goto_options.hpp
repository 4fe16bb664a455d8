#pragma once

#include "retrace/reactive/woah_options.hpp"

namespace retrace {

enum class GotoMethod {
  predictive,  ///< The grid, a search over poses, and the MPC
  woah_grid,   ///< WOAH, aimed along the grid's way
  woah         ///< WOAH alone
};

struct GotoOptions {
  GotoMethod method = GotoMethod::predictive;
  double pass_distance = 0.5;
  double arrival_distance = 0.15;
  double memory = 50;
  int search_effort = 20000;
  WoahOptions woah;
  double pose_wait = 1;
};

void declare(Settings& settings, GotoOptions& options);

}  // namespace retrace
