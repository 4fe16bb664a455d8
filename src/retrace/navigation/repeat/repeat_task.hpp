#pragma once

#include "retrace/navigation/task.hpp"

namespace retrace::navigation {

/// Throws InputError for a goal that this robot cannot meet on this map, wherever it is.
std::unique_ptr<Task> make_repeat_task(Site& site, const Goal& repeat);

}  // namespace retrace::navigation
