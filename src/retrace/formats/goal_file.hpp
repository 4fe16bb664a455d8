#pragma once

#include "retrace/core/goal.hpp"
#include "retrace/formats/yaml.hpp"

namespace retrace::formats {

/// A goal with the keys that it has on the link. The caller may read one more, `own_key`, itself.
Goal read_goal(const Yaml& node, std::string_view own_key = "do");

std::vector<RouteStep> read_steps(const Yaml& list);

}  // namespace retrace::formats
