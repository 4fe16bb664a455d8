#include "retrace/map/markings.hpp"

#include <gtest/gtest.h>

#include "retrace/core/random.hpp"
#include "retrace/map/calendar.hpp"
#include "support/refusal.hpp"

namespace retrace::testing {
namespace {

TEST(RuleMaps, AgreeWithATableOfEverySpotAndKeepOnlyTheChanges) {
  constexpr VertexId kSpots = 30;
  Random random(1);
  RuleMap rules;
  std::vector<Rules> table(kSpots + 1);
  for (int stroke = 0; stroke < 500; ++stroke) {
    const auto from = static_cast<VertexId>(random.bits() % kSpots);
    const auto to = static_cast<VertexId>(random.bits() % (kSpots + 1));
    const auto paint = [which = random.bits() % 4](Rules& here) {
      (which < 2 ? here.no_turning : here.is_removed) = which % 2 == 0;
    };
    rules.change({{from}, {to}}, paint);
    for (VertexId spot = from; spot < to; ++spot) paint(table[spot]);
    std::size_t changes = 0;
    for (VertexId spot = 0; spot <= kSpots; ++spot) {
      ASSERT_EQ(rules.after({spot}), table[spot]);
      ASSERT_EQ(rules.before({spot}), spot > 0 ? table[spot - 1] : Rules{});
      changes += rules.before({spot}) != table[spot] ? 1 : 0;
    }
    ASSERT_EQ(rules.changes().size(), changes);
  }
}

std::vector<std::string> starts(const Timetable& timetable, double from, double hours) {
  std::vector<std::string> all;
  for (double time = map::next_start(timetable, from); time < from + 3600 * hours;
       time = map::next_start(timetable, time))
    all.push_back(map::time_in_words(time));
  return all;
}

TEST(Calendars, KeepToLocalHoursWhenTheClocksChange) {
  constexpr double kNoonBeforeSummerTime = 1806148800;
  constexpr double kNoonBeforeWinterTime = 1824897600;
  const Timetable nights{.every = 3600, .from = 22 * 60, .until = 6 * 60, .zone = "Europe/Rome"};
  const std::vector<std::string> spring = starts(nights, kNoonBeforeSummerTime, 24);
  EXPECT_EQ(spring.size(), 8U);
  EXPECT_EQ(spring.front(), "2027-03-27T21:00:00Z");
  EXPECT_EQ(spring.back(), "2027-03-28T04:00:00Z");
  EXPECT_EQ(starts(nights, kNoonBeforeWinterTime, 24).size(), 10U);
  const Timetable daily{.from = 150, .zone = "Europe/Rome"};
  EXPECT_EQ(starts(daily, kNoonBeforeSummerTime, 24),
            std::vector<std::string>{"2027-03-28T01:00:00Z"});
  EXPECT_EQ(starts(daily, kNoonBeforeWinterTime - 86400, 72).size(), 3U);
}

TEST(Calendars, CountDaysLocallyAndRefuseWhatIsUnsound) {
  const Timetable mondays{.from = 8 * 60, .days = 2, .zone = "Pacific/Auckland"};
  EXPECT_EQ(starts(mondays, 1806148800, 7 * 24), std::vector<std::string>{"2027-03-28T19:00:00Z"});
  EXPECT_TRUE(refuses([] { map::next_start({.zone = "Mars/Olympus"}, 0); }, "no time zone"));
  EXPECT_TRUE(refuses([] { map::next_start({.every = 0, .zone = "UTC"}, 0); }, "every is 0"));
  EXPECT_TRUE(refuses([] { map::next_start({.days = 0, .zone = "UTC"}, 0); }, "one day"));
}

}  // namespace
}  // namespace retrace::testing
