#pragma once

#include "retrace/core/robot.hpp"
#include "retrace/navigation/status.hpp"
#include "retrace/report/summary.hpp"

namespace retrace::report {

/// What has been learned of the robot, beside what its file says. It has a row for each value that
/// was measured.
Table robot_table(const Robot& robot, const Status& status);

}  // namespace retrace::report
