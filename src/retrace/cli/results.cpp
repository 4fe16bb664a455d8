#include "retrace/cli/results.hpp"

#include <cstdio>

#include "retrace/core/error.hpp"

namespace retrace::cli {

void present(const report::Page& page, const SharedArguments& arguments) {
  report::Summary summary = page.summary;
  if (arguments.out) {
    report::write_report(*arguments.out, page);
    // The JSON stays the same as summary.json, wherever that is written.
    if (!arguments.json) {
      summary.add_text("report", "Report", (*arguments.out / "report.html").string());
    }
  }
  const std::string text = arguments.json ? summary.json() : summary.text();
  if (arguments.link) {
    std::fputs(text.c_str(), stderr);
  } else if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw JobError("standard output cannot be written");
  }
}

}  // namespace retrace::cli
