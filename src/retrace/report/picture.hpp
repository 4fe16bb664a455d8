#pragma once

#include <string>

#include "retrace/report/scene.hpp"

namespace retrace::report {

/// The scene from above with its legend: a whole SVG file, which can also stand inside a page.
std::string to_svg(const Scene& scene);

/// One HTML element for each snapshot, whose data attributes redraw the picture's moving layers.
std::string replay_elements(const Scene& scene);

}  // namespace retrace::report
