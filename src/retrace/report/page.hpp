#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "retrace/report/plot.hpp"
#include "retrace/report/scene.hpp"
#include "retrace/report/summary.hpp"

namespace retrace::report {

/// What report.html shows. Every string is plain text.
struct Page {
  std::string title;
  std::string note;  ///< Where the figures come from
  Summary summary;
  Scene scene;
  std::vector<Plot> plots;
};

/// A page that loads nothing else.
std::string to_html(const Page& page);

/// Writes summary.json, report.html and the page's picture, map.svg.
void write_report(const std::filesystem::path& folder, const Page& page);

}  // namespace retrace::report
