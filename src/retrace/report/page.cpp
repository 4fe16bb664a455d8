#include "retrace/report/page.hpp"

#include <fmt/core.h>

#include "page_assets.hpp"
#include "retrace/report/markup.hpp"
#include "retrace/report/output_file.hpp"
#include "retrace/report/picture.hpp"

namespace retrace::report {
namespace {

std::string figures_html(const Summary& summary) {
  if (summary.measured().empty()) return "";
  std::string html = R"(<dl class="card">)";
  for (const Figure& figure : summary.measured()) {
    const std::string text = figure.text();
    html += fmt::format("\n<div{}><dt>{}</dt><dd>{}</dd></div>",
                        text.size() > 16 ? R"( class="long")" : "", escape(figure.quantity.label),
                        escape(text));
  }
  return html + "</dl>\n";
}

std::string heading_html(const Quantity& quantity) {
  return fmt::format("<th>{} <small>{}</small></th>", escape(quantity.label),
                     escape(quantity.unit));
}

std::string table_html(const Table& table) {
  if (table.rows.empty()) return "";
  std::string html =
      fmt::format(R"(<section class="card table"><h2>{}</h2><table><tr>)", escape(table.title));
  if (!table.row_names.empty()) html += "<th></th>";
  for (const Quantity& column : table.columns) html += heading_html(column);
  if (!table.remarks.empty()) html += heading_html(table.remark);
  for (std::size_t r = 0; r < table.rows.size(); ++r) {
    const Quantity* name = table.row_names.empty() ? nullptr : &table.row_names.at(r);
    html += "</tr>\n<tr>" + (name != nullptr ? heading_html(*name) : "");
    for (std::size_t i = 0; i < table.rows[r].size(); ++i) {
      html += fmt::format("<td>{}</td>",
                          (name != nullptr ? *name : table.columns.at(i)).format(table.rows[r][i]));
    }
    if (!table.remarks.empty()) html += fmt::format("<td>{}</td>", escape(table.remarks.at(r)));
  }
  return html + "</tr></table></section>\n";
}

std::string replay_html(const Scene& scene) {
  if (scene.snapshots.size() < 2) return "";
  return fmt::format(R"(<div class="replay">
<button id="play" type="button">Play</button>
<input id="slider" type="range" min="0" max="{}" value="{}" aria-label="Time">
<label><input id="follow" type="checkbox"> Follow the robot</label>
<output id="caption"></output>
<small>Drag to pan, Ctrl + scroll to zoom, double-click to reset</small>
</div>
<template id="snapshots">{}</template>
)",
                     scene.snapshots.size() - 1, scene.shown, replay_elements(scene));
}

bool has_picture(const Scene& scene) {
  return !scene.routes.empty() || !scene.driven.empty() || !scene.map.empty() ||
         !scene.snapshots.empty();
}

std::string picture_html(const Scene& scene) {
  if (!has_picture(scene)) return "";
  return fmt::format(R"(<section class="card"><div id="picture">{}</div>{}</section>
)",
                     to_svg(scene), replay_html(scene));
}

}  // namespace

std::string to_html(const Page& page) {
  std::string details = R"(<div class="plots">)";
  for (const Plot& plot : page.plots) {
    details += fmt::format(R"(<section class="card">{}</section>)", to_svg(plot));
  }
  details += "</div>\n";
  for (const Table& table : page.summary.tables) details += table_html(table);

  return fmt::format(R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{0} · Retrace</title>
<style>{1}</style>
</head>
<body>
<header><span>Retrace</span><h1>{0}</h1><p>{2}</p></header>
{3}{4}{5}<script type="module">{6}</script>
</body>
</html>
)",
                     escape(page.title), kPageStyle, escape(page.note), figures_html(page.summary),
                     picture_html(page.scene), details, has_picture(page.scene) ? kPageScript : "");
}

void write_report(const std::filesystem::path& folder, const Page& page) {
  write_file(folder / "summary.json", page.summary.json());
  write_file(folder / "report.html", to_html(page));
  write_file(folder / "map.svg", to_svg(page.scene));
}

}  // namespace retrace::report
