#pragma once

#include <optional>

#include "retrace/console/http.hpp"

namespace retrace::console {

/// One of the page's files, which the build bundles into the program.
std::optional<Response> page_file(std::string_view path);

}  // namespace retrace::console
