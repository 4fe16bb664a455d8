#include "retrace/report/page.hpp"

#include <gtest/gtest.h>

#include "retrace/report/canvas.hpp"
#include "retrace/report/contours.hpp"
#include "retrace/report/recording.hpp"

namespace retrace::report {
namespace {

bool holds(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

TEST(Summary, GivesScriptsAllAndPeopleWhatWasMeasured) {
  Summary summary;
  summary.add_text("name", "Name", "a \"b\"\xff");
  summary.add({"x", "East", "m", 2}, 4'830'000.126);
  summary.add({"gap", "Gap", "m", 2}, kUnknown);
  summary.printed = 3;
  summary.add_count("stops", "Stops", 3);
  summary.tables.push_back({.key = "rows", .columns = {{"q", "Q", "m", 1}}, .rows = {{0.25}}});
  EXPECT_EQ(summary.text(), "Name  a \"b\"\xff\nEast  4830000.13 m\n");
  for (const char* member : {R"("name": "a \"b\"�")", R"("x": 4830000.126)", R"("gap": null)",
                             R"("stops": 3,)", R"("q": 0.25)"}) {
    EXPECT_TRUE(holds(summary.json(), member)) << member;
  }
}

TEST(Page, NamesStayTextWhereverTheyStand) {
  const std::string name = R"(</title></template><b id="x">&'{})";
  Page page{.title = name,
            .note = name,
            .scene = {.routes = {{{0, 0}, {1, 1}}},
                      .route_name = name,
                      .snapshots = {{.caption = name}, {.caption = name}}},
            .plots = {{.title = name, .x = {name}, .y = {name}, .series = {{name}}}}};
  page.summary.add_text("key", name, name);
  page.summary.tables.push_back({.title = name, .columns = {{"k", name, name}}, .rows = {{1}}});
  const std::string html = to_html(page);
  EXPECT_FALSE(holds(html, "<b "));
  EXPECT_FALSE(holds(html, R"(id="x")"));
  EXPECT_TRUE(holds(html, "<h1>&#60;/title&#62;"));
}

TEST(Page, LoadsNothingAndSurvivesHavingNothingToShow) {
  Page page;
  Recording().draw_on(page);
  const std::string html = to_html(page);
  for (const char* part :
       {"src=", "href=\"http", "url(", "@import", "nan", "inf ", "type=\"range\""}) {
    EXPECT_FALSE(holds(html, part)) << part;
  }
}

TEST(Canvas, KeepsCentimetresAtUtmCoordinatesAndLeavesGaps) {
  const Vec2 far{630'000, 4'830'000};
  const Line line{far, far + Vec2{0.01, 0.02}, {kUnknown, kUnknown}, far + Vec2{0.02, 0}};
  const std::string path = Canvas({.driven = line}, 1, 1).line(line);
  EXPECT_EQ(path, "M300 302l1 -2M302 302");
}

TEST(Plot, PlacesPointsOnLinearAndLogarithmicAxes) {
  const Plot plot{.y = {.logarithmic = true},
                  .series = {{.points = {{0, 1}, {1, 10}, {2, 100}, {3, 0}, {2, 10}}}}};
  const std::string svg = to_svg(plot);
  // Three points evenly spaced on a straight line, and a gap for the zero.
  EXPECT_TRUE(holds(svg, "M81.4 211.0h0L230.5 127.0L379.5 43.0M379.5 127.0h0")) << svg;
  EXPECT_TRUE(holds(svg, ">100</text>"));
}

TEST(Plot, AFlatLineGetsAnAxisOfItsOwn) {
  const std::string svg = to_svg({.series = {{.points = {{1.7e9, 5}, {1.7e9, 5}}}}});
  EXPECT_FALSE(holds(svg, "nan"));
  EXPECT_TRUE(holds(svg, ">5</text>"));
}

TEST(Contours, OfAConeAreCircles) {
  const std::vector<Line> lines = contours_of([](Vec2 p) { return norm(p); }, {{0, 0}, 9});
  ASSERT_GT(lines.size(), 100);
  for (const Line& line : lines) {
    ASSERT_EQ(line.size(), 2);
    ASSERT_NEAR(std::fmod(norm(line[0]), 1), 0.5, 0.01);
  }
}

}  // namespace
}  // namespace retrace::report
