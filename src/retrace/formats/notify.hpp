#pragma once

#include <functional>
#include <string>

namespace retrace {

/// Receives one line for the user: a warning, or a choice that was made for them.
using Notify = std::function<void(const std::string&)>;

}  // namespace retrace
