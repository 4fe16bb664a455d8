#include "retrace/navigation/repeat.hpp"
#include "retrace/navigation/teach.hpp"
#include "retrace/store/database.hpp"
#include "retrace/store/map_file.hpp"
#include "support/scratch.hpp"
#include "support/simulated_disk.hpp"
#include "support/yards.hpp"

namespace retrace::testing {
namespace {

using namespace std::chrono_literals;

/// A live robot on a lane of 70 m, whose map is on a disk that the test can stall or fill.
class LiveDisk : public ::testing::Test {
 protected:
  LiveDisk() {
    furnish(scenario_, 90);
    scenario_.settings.is_live = true;
  }
  // A map's threads must be free to end.
  void TearDown() override { SimulatedDisk::stall(false); }

  void teach() const {
    sim::Scenario waiting = scenario_;
    waiting.settings.is_live = false;
    sim::teach(waiting, *create_map(path_));
  }

  Navigator repeater(Map& map) const {
    return {make_mission(map, scenario_.robot, scenario_.settings, {repeat_to({})}),
            scenario_.robot, scenario_.settings};
  }

  /// Stands in for the real time in which a drive's read-ahead gets done.
  static void let_disk_catch_up(const Map& map, VertexId last) {
    double patience = 600;
    for (VertexId vertex = 0; vertex <= last; ++vertex) map.is_at_hand({vertex}, patience);
  }
  static void await_fault(Map& map, bool is_wanted) {
    while (map.write_fault(false).empty() == is_wanted) std::this_thread::sleep_for(5ms);
  }

  SimulatedDisk disk_;
  Scratch folder_;
  std::filesystem::path path_ = folder_ / "map.retrace";
  sim::Scenario scenario_{.route = sim::route_of_moves({{70, 0.5}}), .time_limit = 120};
  std::unique_ptr<Map> map_;
};

TEST_F(LiveDisk, AStallOfTwoSecondsHoldsNoStepAndChangesNoCommand) {
  teach();
  scenario_.settings.network.remember = true;
  std::filesystem::copy_file(path_, folder_ / "copy.retrace");
  map_ = edit_map(path_);
  Navigator navigator = repeater(*map_);
  let_disk_catch_up(*map_, 10);
  const int uses_before = SimulatedDisk::own_uses();
  std::vector<Command> live;
  const sim::Result result = sim::drive(scenario_, navigator, [&](const sim::Step& step) {
    live.push_back(step.command);
    // Across a vertex, and the checkpoint at 5 s.
    SimulatedDisk::stall(step.sample.t >= 4 && step.sample.t < 6);
    if (live.size() == 70) let_disk_catch_up(*map_, map_->graph().vertices().size() - 1);
    EXPECT_EQ(SimulatedDisk::own_uses(), uses_before);
  });
  EXPECT_TRUE(arrived(result));

  scenario_.settings.is_live = false;
  const std::unique_ptr<Map> copy = edit_map(folder_ / "copy.retrace");
  Navigator waiting = repeater(*copy);
  std::vector<Command> commands;
  sim::drive(scenario_, waiting, [&](const sim::Step& step) { commands.push_back(step.command); });
  EXPECT_TRUE(live == commands);
}

TEST_F(LiveDisk, LateSubmapsMeanDeadReckoningThenAStopAndReplayExactly) {
  teach();
  // A search of the whole map would read all of it before the disk stalls.
  scenario_.settings.lidar.search_pace = 1;
  map_ = edit_map(path_);
  Navigator navigator = repeater(*map_);
  let_disk_catch_up(*map_, 10);
  std::vector<std::pair<Observation, Command>> flight;
  double blind = 0;
  int held = 0;
  const sim::Result result = sim::drive(scenario_, navigator, [&](const sim::Step& step) {
    flight.emplace_back(step.observation, step.command).first.replayed_disk = step.status.disk;
    if (step.status.disk.first_late_read) blind += step.sample.speed * scenario_.period;
    if (step.command.reason == "the map is late from the disk") {
      EXPECT_EQ(
          step.command,
          (Command{.t = step.command.t, .state = DriveState::lost, .reason = step.command.reason}));
      ++held;
    }
    SimulatedDisk::stall(step.sample.t >= 2 && held < 60);
    if (held == 60) let_disk_catch_up(*map_, map_->graph().vertices().size() - 1);
  });
  EXPECT_TRUE(arrived(result));
  EXPECT_LT(result.greatest_deviation, 0.05);
  EXPECT_EQ(held, 60);
  EXPECT_GT(blind, 0.5);
  EXPECT_LT(blind, scenario_.settings.lidar.blind_distance + 0.3);

  map_.reset();
  map_ = edit_map(path_);
  scenario_.settings.is_live = false;
  Navigator replay = repeater(*map_);
  for (const auto& [observation, command] : flight) ASSERT_EQ(replay.step(observation), command);
}

TEST_F(LiveDisk, ARobotThatStartsOnAStalledDiskSaysSoAndThenFindsItself) {
  teach();
  map_ = edit_map(path_);
  map_->go_live();
  SimulatedDisk::stall(true);
  Navigator navigator = repeater(*map_);
  EXPECT_TRUE(arrived(sim::drive(scenario_, navigator, [&](const sim::Step& step) {
    if (step.sample.t > 1) return;
    EXPECT_EQ(step.command.state, DriveState::localizing);
    EXPECT_EQ(step.command.reason, "the map is late from the disk");
    if (step.sample.t < 0.95) return;
    SimulatedDisk::stall(false);
    let_disk_catch_up(*map_, map_->graph().vertices().size() - 1);
  })));
}

TEST_F(LiveDisk, ATeachGoesOnThroughAStallAndLosesNothing) {
  map_ = create_map(path_);
  const int uses_before = SimulatedDisk::own_uses();
  sim::teach(scenario_, *map_, [&](const sim::Step& step) {
    SimulatedDisk::stall(step.sample.t > 3 && step.sample.t < 40);
    EXPECT_EQ(SimulatedDisk::own_uses(), uses_before);
  });
  map_.reset();
  EXPECT_EQ(check_map(path_), std::vector<std::string>{});
  const PoseGraph graph = open_map(path_)->graph();
  EXPECT_NEAR(graph.station_of(graph.end_of(0)), 70, 0.3);
  EXPECT_FALSE(std::filesystem::exists(path_.native() + "-wal"));
}

TEST_F(LiveDisk, AReaderThatNeverLetsGoHoldsUpNoWrite) {
  teach();
  scenario_.settings.network.remember = true;
  map_ = edit_map(path_);
  Navigator navigator = repeater(*map_);
  const store::Database reader(path_);
  reader.execute("BEGIN");
  EXPECT_GT(reader.integer("SELECT count(*) FROM submaps"), 30);
  const double taught_at = map_->graph().ways().back().driven_at;
  EXPECT_TRUE(arrived(sim::drive(scenario_, navigator)));
  EXPECT_NE(open_map(path_)->graph().ways().back().driven_at, taught_at);
}

TEST_F(LiveDisk, AFullDiskCostsARepeatOnlyItsExperiences) {
  teach();
  scenario_.settings.network.remember = true;
  map_ = edit_map(path_);
  Navigator navigator = repeater(*map_);
  SimulatedDisk::fill(true);
  Command last;
  EXPECT_THROW(sim::drive(scenario_, navigator,
                          [&](const sim::Step& step) {
                            if (step.sample.t > 1) await_fault(*map_, true);
                            last = step.command;
                          }),
               ExperiencesLost);
  EXPECT_EQ(last.state, DriveState::arrived);
  EXPECT_TRUE(navigator.status().mission->unsaved.ends_with("disk is full"));
  EXPECT_EQ(check_map(path_), std::vector<std::string>{});

  SimulatedDisk::fill(false);
  await_fault(*map_, false);
  EXPECT_NO_THROW(navigator.finish());
}

TEST_F(LiveDisk, AFullDiskEndsATeachWithWhatWasStored) {
  map_ = create_map(path_);
  bool is_full = false;
  Command last;
  const auto fill_at_20_m = [&](const sim::Step& step) {
    last = step.command;
    if (step.sample.placement.progress < 20 || std::exchange(is_full, true)) return;
    map_->commit();
    SimulatedDisk::fill(true);
    map_->graph().note_traversal(0, 1);
    map_->checkpoint();
    await_fault(*map_, true);
  };
  EXPECT_THROW(sim::teach(scenario_, *map_, fill_at_20_m), JobError);
  EXPECT_EQ(last.state, DriveState::stopped);
  EXPECT_TRUE(last.reason.starts_with("the teach has ended early, because the map cannot be saved"))
      << last.reason;
  map_.reset();
  SimulatedDisk::fill(false);
  EXPECT_EQ(check_map(path_), std::vector<std::string>{});
  const PoseGraph graph = open_map(path_)->graph();
  EXPECT_NEAR(graph.station_of(graph.end_of(0)), 19.5, 1);
}

}  // namespace

}  // namespace retrace::testing
