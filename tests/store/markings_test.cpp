#include <gtest/gtest.h>
#include <sys/wait.h>

#include <csignal>
#include <thread>

#include "retrace/core/checked.hpp"
#include "retrace/core/random.hpp"
#include "retrace/map/edits.hpp"
#include "retrace/store/database.hpp"
#include "retrace/store/map_file.hpp"
#include "support/scratch.hpp"

namespace retrace::testing {
namespace {

class StoredMarkings : public ::testing::Test {
 protected:
  StoredMarkings() { renew(); }

  void renew() const {
    std::filesystem::copy_file(std::filesystem::path(RETRACE_FIXTURES) / "version-1.retrace", path_,
                               std::filesystem::copy_options::overwrite_existing);
  }
  std::int64_t version() const { return store::Database(path_).integer("PRAGMA user_version"); }

  Scratch folder_;
  std::filesystem::path path_ = folder_ / "map.retrace";
};

TEST_F(StoredMarkings, AMapOfVersion1ChangesVersionWithItsFirstEditAndKeepsItsPaint) {
  edit_map(path_)->commit();
  EXPECT_EQ(version(), 1);
  {
    const std::unique_ptr<Map> map = edit_map(path_);
    EXPECT_EQ(map->graph().rules().after({0, 1}).speed_limit, 0.5);
    apply_edit(*map,
               {.kind = GoalKind::paint, .targets = {{"", 0, 0.5}, {"", 0, 1.5}}, .speed = -1});
    map->commit();
  }
  EXPECT_EQ(version(), 2);
  EXPECT_TRUE(check_map(path_).empty());
  const std::unique_ptr<Map> map = edit_map(path_);
  EXPECT_EQ(map->graph().rules().after({0, 0.4}).speed_limit, 0.5);
  EXPECT_EQ(map->graph().rules().after({0, 1}).speed_limit, std::nullopt);
  apply_edit(*map, {.kind = GoalKind::undo});
  EXPECT_EQ(map->graph().ways()[0].speed_limit, 0.5);
  EXPECT_TRUE(map->graph().places().contains("bay"));
}

/// The fixture is that of version 1 with one of every marking. It must never change.
TEST(StoredMarkingsOfVersion2, OpenWhole) {
  const std::unique_ptr<const Map> map =
      open_map(std::filesystem::path(RETRACE_FIXTURES) / "version-2.retrace");
  const Markings& markings = map->graph().markings();
  const Rules& rules = markings.rules.after({0, 1});
  EXPECT_EQ(rules, (Rules{.speed_limit = 0.5,
                          .tags = {"horn", "spray"},
                          .gate = "door",
                          .one_way = OneWay::as_taught,
                          .no_turning = true,
                          .no_reversing = true,
                          .no_leaving = true,
                          .closed_until = 4070908800}));
  EXPECT_TRUE(markings.stations.at("dock").is_charger);
  EXPECT_EQ(markings.stations.at("dock").yaw, kPi);
  EXPECT_EQ(markings.routes.at("round").at(2), (RouteStep{.kind = RouteStep::Kind::ask,
                                                          .name = "photo",
                                                          .seconds = 9,
                                                          .details = R"({"zoom":2})",
                                                          .is_optional = true}));
  EXPECT_EQ(map->graph().last_teach(), 0U);
  EXPECT_EQ(checked(map->graph().undo()).edit, "discard");
}

TEST_F(StoredMarkings, AKillDuringTheMigrationOrAnEditLeavesAllOfItOrNone) {
  Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    renew();
    const pid_t child = fork();
    if (child == 0) {
      const std::unique_ptr<Map> map = edit_map(path_);
      for (int count = 1;; ++count) {
        const std::string name = "n" + std::to_string(count);
        apply_edit(
            *map, {.kind = GoalKind::name, .targets = {{"bay"}}, .name = name, .is_charger = true});
        map->commit();
      }
    }
    std::this_thread::sleep_for(std::chrono::duration<double>(random.uniform(0, 0.001 * trial)));
    kill(child, SIGKILL);
    waitpid(child, nullptr, 0);

    const std::unique_ptr<const Map> map = edit_map(path_);
    const Markings& markings = map->graph().markings();
    const std::size_t edits = markings.stations.size();
    ASSERT_EQ(markings.places.size(), 1 + edits);
    ASSERT_EQ(version(), edits > 0 ? 2 : 1);
    ASSERT_EQ(map->graph().undo().value_or(Undo{"name n0"}).edit, "name n" + std::to_string(edits));
    ASSERT_EQ(markings.rules.after({0, 1}).speed_limit, 0.5);
  }
}

}  // namespace
}  // namespace retrace::testing
