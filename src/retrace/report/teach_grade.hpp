#pragma once

#include "retrace/map/map.hpp"
#include "retrace/report/page.hpp"

namespace retrace::report {

/// Gives the page the grade of a map's newest teach, if it has one: its figures, its weak stretches
/// and what to do about them. `T_page_map` places those on the picture.
void add_teach_grade(Page& page, const Map& map, const Pose2& T_page_map = {});

}  // namespace retrace::report
