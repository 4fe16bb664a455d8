#pragma once

#include <memory>

#include "retrace/core/robot.hpp"
#include "retrace/map/map.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace {

/// Records a drive into `map`, which must outlive the behaviour and hold no run yet. Its `finish`
/// throws JobError where no scan was usable.
std::unique_ptr<Behaviour> make_teach(Map& map, const Robot& robot,
                                      const NavigationOptions& options);

}  // namespace retrace
