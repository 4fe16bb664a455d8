#include <sys/resource.h>

#include "retrace/core/checked.hpp"
#include "retrace/core/random.hpp"
#include "retrace/store/database.hpp"
#include "support/kill_trial.hpp"
#include "support/refusal.hpp"
#include "support/yards.hpp"

namespace retrace::testing {
namespace {

class Store : public ::testing::Test {
 protected:
  Store() {
    std::filesystem::copy_file(std::filesystem::path(RETRACE_FIXTURES) / "version-1.retrace",
                               path_);
  }

  Scratch folder_;
  std::filesystem::path path_ = folder_ / "map.retrace";
};

/// The fixture is a lay-by on a lane of 6 m, as the first release wrote it. It must never change.
TEST_F(Store, AMapOfFormatVersion1OpensWhole) {
  EXPECT_TRUE(check_map(path_).empty());
  const std::unique_ptr<const Map> map = open_map(path_);
  const PoseGraph& graph = map->graph();
  EXPECT_EQ(graph.vertices().size(), graph.edges().size());
  EXPECT_NEAR(graph.station_of(graph.end_of(0)), 6, 0.05);
  EXPECT_NEAR(graph.station_of(graph.places().at("bay")), 2, 0.15);
  EXPECT_EQ(graph.ways()[0].speed_limit, 0.5);
  EXPECT_NEAR(checked(graph.anchor()).latitude, 47, 1e-6);
  EXPECT_FALSE(map->experience_submap(graph.experiences().begin()->first).points.empty());
  EXPECT_GT(map->submap(1).points.size(), 50U);
  EXPECT_NEAR(map->path(0).back().position.x, 2, 0.15);
}

TEST_F(Store, ASecondWriterIsRefusedButAReaderIsNot) {
  const std::unique_ptr<Map> first = edit_map(path_);
  EXPECT_TRUE(refuses([&] { edit_map(path_); }, "another process is writing this map"));
  EXPECT_FALSE(open_map(path_)->graph().vertices().empty());
  const std::unique_ptr<Map> fresh = open_or_create_map(folder_ / "new.retrace");
  EXPECT_TRUE(refuses([&] { open_or_create_map(folder_ / "new.retrace"); }, "another process"));
}

TEST_F(Store, ACopyTakenDuringADriveOpensInAProtectedFolder) {
  namespace fs = std::filesystem;
  const fs::path copy = folder_ / "shelf 100%/copy.retrace";
  create_directory(copy.parent_path());
  {
    const std::unique_ptr<Map> map = edit_map(path_);
    map->go_live();
    map->graph().set_place("new", Spot{});
    map->commit();
    copy_file(path_, copy);
  }
  permissions(folder_ / "", fs::perms(0755));
  permissions(copy, fs::perms(0444));
  permissions(copy.parent_path(), fs::perms(0555));
  const auto read_as_nobody = [&] {
    if (geteuid() == 0 && setuid(65534) != 0) _exit(2);
    _exit(open_map(copy)->graph().places().contains("new") ? 0 : 1);
  };
  EXPECT_EXIT(read_as_nobody(), ::testing::ExitedWithCode(0), "");
  permissions(copy.parent_path(), fs::perms(0755));
}

TEST_F(Store, AKilledWritersJournalIsPlayedBackThoughTheFolderIsProtected) {
  namespace fs = std::filesystem;
  permissions(folder_ / "", fs::perms(0755));
  for (const std::string journal : {"-journal", "-wal"}) {
    const fs::path copy = folder_ / ("shelf" + journal) / "copy.retrace";
    create_directory(copy.parent_path());
    {
      const store::Database writer(path_);
      if (journal == "-wal") writer.execute("PRAGMA journal_mode = WAL");
      // With so small a cache, the half-made change reaches the file.
      writer.execute("PRAGMA cache_size = 1; BEGIN; UPDATE submaps SET data = zeroblob(99999)");
      copy_file(path_, copy);
      fs::copy_file(path_.native() + journal, copy.native() + journal);
    }
    for (const fs::path& file : fs::directory_iterator(copy.parent_path()))
      permissions(file, fs::perms(0444));
    permissions(copy.parent_path(), fs::perms(0555));
    const auto read_as_nobody = [&] {
      if (geteuid() == 0 && setuid(65534) != 0) _exit(2);
      _exit(check_map(copy).empty() && open_map(copy)->submap(1).points.size() > 50 ? 0 : 1);
    };
    EXPECT_EXIT(read_as_nobody(), ::testing::ExitedWithCode(0), "") << journal;
    permissions(copy.parent_path(), fs::perms(0755));
  }
}

TEST_F(Store, ANewerFormatIsRefusedAndLeftAlone) {
  store::Database(path_).execute("PRAGMA user_version = 99");
  const std::string before = folder_.read("map.retrace");
  EXPECT_TRUE(refuses([&] { edit_map(path_); }, "format version 99"));
  EXPECT_TRUE(refuses([&] { check_map(path_); }, "format version 99"));
  EXPECT_EQ(folder_.read("map.retrace"), before);
}

TEST_F(Store, OneFlippedBitInASubmapIsNamed) {
  std::string blob;
  {
    const store::Database database(path_);
    store::Database::Statement row = database.prepare("SELECT data FROM submaps WHERE id = 2");
    ASSERT_TRUE(row.next());
    blob = row.blob_at(0);
  }
  std::string bytes = folder_.read("map.retrace");
  bytes.at(bytes.find(blob.substr(20, 40)) + 5) ^= 4;
  folder_.write("map.retrace", bytes);
  const std::vector<std::string> damage = check_map(path_);
  ASSERT_EQ(damage.size(), 1U);
  EXPECT_NE(damage[0].find("submap 2 is damaged"), std::string::npos) << damage[0];
}

TEST(StoreFaults, AKillAtAnyMomentOfATeachOrMergeLeavesAWholeMap) {
  const KillTrial trial;
  Random random(1);
  for (int i = 0; i < 16; ++i) {
    const bool branches = i % 2 == 1;
    const double t = random.uniform(0, 1.2 * trial.duration(branches));
    EXPECT_EQ(trial.run(branches, t, 20).faults, std::vector<std::string>{}) << i;
  }
}

TEST(StoreFaults, AFullDiskEndsATeachAndLeavesAWholeMap) {
  sim::Scenario scenario{.route = sim::route_of_moves({{20}})};
  furnish(scenario, 20);
  int maps_left = 0;
  for (const rlim_t room : {1000, 30'000, 54'000, 58'000, 68'000}) {
    const Scratch folder;
    const pid_t child = fork();
    if (child == 0) {
      const rlimit limit{room, room};
      std::signal(SIGXFSZ, SIG_IGN);
      setrlimit(RLIMIT_FSIZE, &limit);
      try {
        const std::unique_ptr<Map> map = create_map(folder / "map.retrace");
        sim::teach(scenario, *map, [&](const sim::Step&) { map->commit(); });
      } catch (const JobError&) {
        _exit(1);
      }
      _exit(0);
    }
    int status = 0;
    waitpid(child, &status, 0);
    EXPECT_TRUE(WIFEXITED(status) && WEXITSTATUS(status) == 1) << room;
    if (!exists(folder / "map.retrace")) continue;
    ++maps_left;
    EXPECT_EQ(check_map(folder / "map.retrace"), std::vector<std::string>{}) << room;
  }
  EXPECT_GE(maps_left, 2);
}

}  // namespace
}  // namespace retrace::testing
