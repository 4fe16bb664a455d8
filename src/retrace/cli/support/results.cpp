#include "retrace/cli/support/results.hpp"

#include <cstdio>

#include "retrace/core/error.hpp"

namespace retrace::cli {

void present(const report::Page& page, const SharedArguments& arguments) {
  if (arguments.out) report::write_report(*arguments.out, page);
  const std::string report = arguments.out ? (*arguments.out / "report.html").string() : "";
  const std::string text = arguments.json ? page.summary.json() : page.summary.text(report);
  if (arguments.link == "stdio") {
    std::fputs(text.c_str(), stderr);
  } else {
    print_result(text);
  }
}

void print_result(const std::string& text) {
  if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0)
    throw JobError("standard output cannot be written");
}

}  // namespace retrace::cli
