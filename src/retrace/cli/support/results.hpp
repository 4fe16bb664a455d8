#pragma once

#include "retrace/cli/support/arguments.hpp"
#include "retrace/report/page.hpp"

namespace retrace::cli {

/// Writes the page's files where --out asks for them, and prints its summary as text or JSON: to
/// standard output, unless a link owns that.
void present(const report::Page& page, const SharedArguments& arguments);

/// For a result that is a list, and no summary.
void print_result(const std::string& text);

}  // namespace retrace::cli
