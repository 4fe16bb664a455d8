#pragma once

#include <functional>

#include "retrace/report/scene.hpp"

namespace retrace::report {

/// Lines of equal height, at a round interval, over a square round `area`.
std::vector<Line> contours_of(const std::function<double(Vec2)>& height_at, const Disc& area);

}  // namespace retrace::report
