#include "retrace/report/teach_grade.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "retrace/map/grades.hpp"

namespace retrace::report {
namespace {

/// One line for each kind of weakness, with the first few of its stretches.
void add_advice(Summary& summary, const map::TeachGrade& grade) {
  constexpr std::size_t kMostNamed = 4;
  std::map<map::Weakness, std::vector<std::string>> kinds;
  for (const map::WeakStretch& weak : grade.weak)
    kinds[weak.weakness].push_back(fmt::format("{:.0f}–{:.0f}", weak.from, weak.to));
  for (auto& [weakness, stretches] : kinds) {
    const std::size_t more = stretches.size() - std::min(stretches.size(), kMostNamed);
    stretches.resize(stretches.size() - more);
    const std::string name(name_of(weakness));
    summary.add_text(
        name, "Weak: " + name,
        fmt::format("At {} m{}. {}", fmt::join(stretches, ", "),
                    more > 0 ? fmt::format(", and {} more", more) : "", advice_on(weakness)));
  }
}

}  // namespace

void add_teach_grade(Page& page, const Map& map, const Pose2& T_page_map) {
  const PoseGraph& graph = map.graph();
  if (graph.vertices().empty()) return;
  const std::optional<map::TeachGrade> grade = map::grade_of(graph, graph.vertices().back().run);
  if (!grade) return;
  Summary& summary = page.summary;
  summary.add_text("grade", "Grade", std::string(grade->verdict()));
  summary.add({"blur", "Blur", "m", 3}, grade->blur);
  summary.add({"distinctive_percent", "Distinctive", "%"}, 100 * grade->distinctive);
  add_advice(summary, *grade);

  Table table{.key = "weak_stretches",
              .title = "Weak stretches",
              .columns = {{"from", "From", "m", 1},
                          {"to", "To", "m", 1},
                          {"first_vertex", "First vertex"},
                          {"last_vertex", "Last vertex"}},
              .remark = {"weakness", "Weakness"}};
  for (const map::WeakStretch& weak : grade->weak) {
    table.rows.push_back(
        {weak.from, weak.to, static_cast<double>(weak.first), static_cast<double>(weak.last)});
    table.remarks.emplace_back(name_of(weak.weakness));
    Line& line = page.scene.weak.emplace_back();
    for (VertexId id = weak.first; id <= weak.last; ++id) {
      for (const Pose3& pose : map.path(id))
        line.push_back(T_page_map * (graph.vertices()[id].T_map_vertex * pose).planar().position);
    }
  }
  summary.tables.push_back(std::move(table));
}

}  // namespace retrace::report
