#pragma once

#include <memory>

#include "retrace/core/robot.hpp"
#include "retrace/map/map.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace {

/// Places a drive on `map`, which must outlive the behaviour, with no hint of where it starts.
std::unique_ptr<Behaviour> make_localize(const Map& map, const Robot& robot,
                                         const NavigationOptions& options);

}  // namespace retrace
