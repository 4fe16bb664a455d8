#include "retrace/report/stop_log.hpp"

#include <gtest/gtest.h>

namespace retrace::report {
namespace {

TEST(StopLogs, GiveEachReasonInWordsWithItsTimeAndLeaveOutTheStart) {
  StopLog log;
  double t = 0;
  const Command driving{.state = DriveState::driving};
  const Command blocked = halt(DriveState::waiting, "the way is blocked");
  for (const Command& command :
       {halt(DriveState::localizing, "searching"), driving, blocked, blocked, driving,
        halt(DriveState::stopped, "no scan for 1 s"), halt(DriveState::stopped, "no scan for 2 s"),
        driving, blocked, driving, halt(DriveState::arrived, "")}) {
    log.add(t++, command);
  }
  Summary summary;
  log.add_to(summary);
  EXPECT_EQ(log.count(), 3U);
  EXPECT_EQ(summary.figures.at(0).text(), "the way is blocked (3 s); no scan for 2 s (2 s)");
  EXPECT_EQ(summary.tables.at(0).rows.at(0), (std::vector<double>{2, 3, 2}));
}

}  // namespace
}  // namespace retrace::report
