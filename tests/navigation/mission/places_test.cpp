#include "retrace/core/checked.hpp"
#include "retrace/map/gnss.hpp"
#include "retrace/map/grades.hpp"
#include "retrace/store/map_file.hpp"
#include "support/lookalikes.hpp"
#include "support/scratch.hpp"
#include "support/yards.hpp"

namespace retrace::testing {
namespace {

constexpr Lanes kAlleys{.count = 4, .taught = 3, .length = 24};
constexpr Lanes kRacks{.count = 4, .taught = 3, .pitch = 4.6, .length = 16};

/// Trees that are planted so exactly, and seen from so near, that no scan tells the rows apart.
class PerfectRows : public ::testing::Test {
 protected:
  static sim::Scenario rows() {
    sim::Scenario scenario = orchard(kAlleys, 0, 1);
    scenario.laser.range = 7;
    return scenario;
  }
  Goal here_at(Vec2 point) const {
    return {.kind = GoalKind::here, .targets = {site_.tapped_at(point)}, .turned_about = true};
  }

  TaughtSite site_{rows()};
  const Pose2 middle_{{12.2, 3}, 0};
};

TEST_F(PerfectRows, ARobotInDoubtStandsAndNamesTheCandidates) {
  Foundling robot(site_, rows(), middle_);
  robot.tell(repeat_to({"end"}));
  robot.wait(2);
  EXPECT_FALSE(robot.was_wrong() || robot.is_right());
  EXPECT_GE(robot.mission().candidates.size(), 3U);
  EXPECT_EQ(robot.command().speed, 0);
  EXPECT_NE(robot.command().reason.find("look like this one: at vertex"), std::string::npos);
}

TEST_F(PerfectRows, HereSettlesItAndSaysSo) {
  Foundling robot(site_, rows(), middle_);
  robot.wait(1);
  robot.tell(here_at(middle_.position));
  robot.wait(2);
  EXPECT_TRUE(robot.is_right());
  EXPECT_TRUE(robot.mission().candidates.empty());
  EXPECT_EQ(robot.mission().ended.back().stage, GoalStage::done);
}

TEST_F(PerfectRows, HereFailsWhereTheScanDoesNotBearItOut) {
  sim::Scenario elsewhere = rows();
  furnish(elsewhere, 60);
  Foundling robot(site_, elsewhere, middle_);
  robot.tell(here_at(middle_.position));
  robot.wait(2);
  EXPECT_FALSE(robot.mission().robot);
  EXPECT_EQ(robot.mission().ended.back().stage, GoalStage::failed);
}

TEST_F(PerfectRows, TheTeachSaysThatTheyAreAlike) {
  const map::TeachGrade grade = checked(map::grade_of(site_.map.graph(), 0));
  EXPECT_EQ(grade.verdict(), "weak");
  EXPECT_LT(grade.distinctive, 0.6);
  EXPECT_GT(std::ranges::count(grade.weak, map::Weakness::alike, &map::WeakStretch::weakness), 0);
}

TEST_F(PerfectRows, AKeptPlaceServesAfterARestartUnlessTheRobotWasMoved) {
  sim::Scenario world = rows();
  world.settings.memory = std::make_shared<RobotMemory>();
  Foundling before(site_, world, middle_);
  before.tell(here_at(middle_.position));
  before.wait(2);
  const RobotMemory kept = *world.settings.memory;
  Foundling after(site_, world, middle_);
  after.wait(2);
  EXPECT_TRUE(after.is_right());

  *world.settings.memory = kept;
  Foundling moved(site_, world, {{12.9, 6}, 0});
  moved.wait(2);
  EXPECT_FALSE(moved.was_wrong());
}

TEST(Gnss, ChoosesAmongLikePlacesButNeverAgainstTheScan) {
  sim::Scenario scenario{.route = sim::route_of_moves({{60}})};
  scenario.laser.range = 6;
  scenario.gnss.sigma = 1;
  for (const double x : {0, 20, 40, 60}) {
    scenario.world.push_back({sim::box({{x + 1, 2.5}, 0.3}, {2, 1})});
    scenario.world.push_back({sim::box({{x - 2, -3}}, {1, 2})});
  }
  scenario.world.push_back({sim::box({{30, 2}, 0.8}, {3, 1})});
  scenario.world.push_back({sim::disc({29, -2}, 0.6)});
  const TaughtSite site(scenario);
  EXPECT_NEAR(checked(site.map.graph().anchor()).latitude, scenario.gnss.latitude, 5e-5);
  EXPECT_NEAR(checked(site.map.graph().anchor()).yaw, 0, 0.1);

  Foundling aided(site, scenario, {{41, 0}});
  aided.wait(2);
  EXPECT_TRUE(aided.is_right());

  // The receiver now reads 20 m too far west.
  scenario.gnss.longitude = map::moved({45, 7, 1}, {-20, 0}).longitude;
  Foundling misled(site, scenario, {{30, 0}});
  misled.wait(2);
  EXPECT_TRUE(misled.is_right());

  scenario.gnss.sigma = 50;
  Foundling vague(site, scenario, {{41, 0}});
  vague.wait(2);
  EXPECT_FALSE(vague.mission().robot);
}

TEST(Gnss, FixesAndGradesAreStoredWithTheMap) {
  sim::Scenario scenario{.route = sim::route_of_moves({{8}})};
  furnish(scenario, 16);
  scenario.gnss.sigma = 2;
  const Scratch folder;
  sim::teach(scenario, *create_map(folder / "map"));
  EXPECT_TRUE(check_map(folder / "map").empty());
  const VertexNotes notes = open_map(folder / "map")->graph().notes().at(1);
  EXPECT_NEAR(checked(notes.gnss).latitude, scenario.gnss.latitude, 1e-4);
  EXPECT_NEAR(checked(notes.grade).blur, 0.015, 0.01);
}

TEST(Aisles, ARobotThatIsCarriedStraightAcrossNeverKeepsItsOldPlace) {
  const TaughtSite site(warehouse(kRacks, 1));
  for (const double moved : {0.0, 0.5}) {
    for (const int lane : {0, 2, 3}) {
      Foundling robot(site, warehouse(kRacks, 1, moved), {{8, kRacks.pitch}});
      robot.tell({.kind = GoalKind::here, .targets = {site.tapped_at({8, kRacks.pitch})}});
      robot.wait(2);
      ASSERT_TRUE(robot.is_right());
      robot.step();
      robot.put_at({{8, lane * kRacks.pitch}});
      robot.wait(2);
      EXPECT_FALSE(robot.was_wrong()) << moved << " " << lane;
      EXPECT_TRUE(robot.is_right() || moved > 0 || lane >= kRacks.taught) << lane;
    }
  }
}

TEST(Aisles, ItStartsAndDrivesWithHalfOfThePalletsMoved) {
  MemoryMap map = network_of(warehouse(kRacks, 2));
  sim::Scenario today = warehouse(kRacks, 2, 0.5);
  today.goals = {{repeat_to({})}};
  const sim::Result result = sim::run_mission(today, map);
  EXPECT_TRUE(arrived(result));
  EXPECT_LT(distance(result.samples.back().pose.position, today.route.back().pose.position), 0.1);
}

TEST(Aisles, TheWallAtTheEndCorrectsWheelsThatWereSixPerCentOut) {
  sim::Scenario scenario{.route = sim::route_of_moves({{40}}), .goals = {{Goal{}}}};
  scenario.laser.range = 6;
  scenario.world = {
      {sim::wall({{1, 1.5}, {1, 3}, {-2, 3}, {-2, -1.2}, {42, -1.2}, {42, 1.5}, {1, 1.5}})}};
  scenario.odometry.scale_error = 0;
  MemoryMap map = network_of(scenario);
  for (const double error : {-0.06, 0.06}) {
    scenario.odometry.scale_error = error;
    const sim::Result result = sim::run_mission(scenario, map);
    EXPECT_TRUE(arrived(result)) << error;
    EXPECT_NEAR(result.samples.back().pose.position.x, 40, 0.1) << error;
  }
}

TEST(SparseSite, AFewTreesAndWallsAreEnoughForAHalfCircleLaser) {
  sim::Scenario scenario{.route = sim::route_of_moves({{40, 0.6}, {40, -0.9}})};
  scenario.laser = {.beams = 181, .field_of_view = kPi, .range = 50, .noise = 0.03};
  const std::vector<Pose2> stations = stations_of(scenario, sim::kScatterSpacing);
  scenario.world = sim::scatter({.count = 30, .size = {0.15, 0.4}, .gap = {4, 25}}, stations);
  std::ranges::copy(
      sim::scatter({.count = 4, .boxes = true, .size = {5, 12}, .gap = {12, 30}, .seed = 2},
                   stations),
      std::back_inserter(scenario.world));
  const TaughtSite site(scenario);
  int found = 0;
  for (const double along : {5, 20, 35, 50, 65}) {
    Foundling robot(site, scenario, sim::pose_along(scenario.route, along) * Pose2{{0, 1}, 0.2});
    robot.wait(1);
    found += static_cast<int>(robot.is_right());
    EXPECT_FALSE(robot.was_wrong()) << along;
  }
  EXPECT_EQ(found, 5);
}

}  // namespace
}  // namespace retrace::testing
