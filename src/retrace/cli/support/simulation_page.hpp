#pragma once

#include "retrace/report/page.hpp"
#include "retrace/report/stop_log.hpp"
#include "retrace/sim/result.hpp"
#include "retrace/sim/scenario.hpp"

// The simulator's truth, in the report's terms.

namespace retrace::cli {

report::Summary summary_of(const sim::Result& result, const report::StopLog& stops);

/// Adds the world and the route to a page that already has the drive and its plots.
void draw_simulation(report::Page& page, const sim::Scenario& scenario, const sim::Result& result);

/// The bodies that are there at time `t` but not, or not in that place, all the time.
report::Drawing passing_bodies(const sim::Scenario& scenario, double t);

}  // namespace retrace::cli
