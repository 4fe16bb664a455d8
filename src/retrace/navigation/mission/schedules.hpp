#pragma once

#include "retrace/navigation/job_options.hpp"
#include "retrace/navigation/mission/goal_queue.hpp"

namespace retrace::navigation {

// An agenda's schedules. The first two throw InputError, and then change nothing.

void add_schedule(Agenda& agenda, Goal goal, const JobOptions& options);
void end_schedule(Agenda& agenda, const std::string& name);
/// The repeat that a schedule's goal starts each time.
Goal run_of(const Goal& schedule);
/// The jobs that are due now, with no ids yet. It notes each start that is left out, and why.
std::vector<Job> jobs_due(Agenda& agenda, double clock, Chronicle& chronicle);

}  // namespace retrace::navigation
