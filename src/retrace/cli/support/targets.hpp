#pragma once

#include <string>
#include <vector>

#include "retrace/core/goal.hpp"

namespace retrace::cli {

/// A place's name, a vertex as in "12", or a distance after one as in "12+0.5".
Target parse_target(const std::string& text);
std::vector<Target> parse_targets(const std::vector<std::string>& texts);

}  // namespace retrace::cli
