#pragma once

#include <optional>

#include "retrace/planning/problem.hpp"

namespace retrace::planning {

/// Pulls a free polyline taut within its homotopy class. Sampling finds the right class quickly but
/// nears its optimum very slowly; this takes a few passes of dynamic programming over ever finer
/// lattices round the polyline. The result is free, and costs no more.
Polyline refine(const Problem& problem, Polyline polyline);

/// Takes the last fraction of a per cent off a refined polyline. Classes can be compared without
/// it, so only the chosen one is polished.
Polyline polish(const Problem& problem, Polyline polyline);

/// Refines a polyline that may have come to graze an obstacle. Empty where no free one lies
/// near it.
std::optional<Polyline> mend(const Problem& problem, const Polyline& polyline);

}  // namespace retrace::planning
