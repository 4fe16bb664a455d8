// Cold starts and kidnappings, where one lane looks like the next.

#include <fmt/core.h>

#include <map>

#include "network/studies.hpp"
#include "support/lookalikes.hpp"

namespace retrace::bench {
namespace {

using testing::Foundling;
using testing::Lanes;

constexpr double kLongestWait = 2.5;
constexpr int kTrialsASite = 100;

enum class Aid { none, gnss, here, carried };
constexpr std::array kAidNames{"Cold", "Cold, with GNSS", "Cold, with `here`", "Carried"};

struct Outcomes {
  int right = 0;
  int refused = 0;
  int wrong = 0;
  double longest = 0;  ///< To a right fix, s
};

/// One taught site, as it is on the day, and another of its kind that was never taught.
struct Setting {
  std::string name;
  Lanes lanes;
  sim::Scenario taught;
  sim::Scenario today;
  sim::Scenario other;
};

Setting setting_for(std::uint64_t seed) {
  constexpr Lanes kOrchard{.length = 24};
  constexpr Lanes kAisles{.pitch = 4.6, .length = 24};
  const std::uint64_t other = seed + 1'000'000;
  Setting setting;
  if (seed % 4 < 2) {
    const double jitter = seed % 4 == 0 ? 0.03 : 0.1;
    const sim::Scenario site = testing::orchard(kOrchard, jitter, seed);
    setting = {fmt::format("Orchard, planted to {:.0f} cm", 100 * jitter), kOrchard, site, site,
               testing::orchard(kOrchard, jitter, other)};
  } else {
    const bool has_changed = seed % 4 == 3;
    setting = {has_changed ? "Warehouse, half its pallets moved" : "Warehouse", kAisles,
               testing::warehouse(kAisles, seed),
               testing::warehouse(kAisles, seed, has_changed ? 0.5 : 0),
               testing::warehouse(kAisles, other)};
  }
  setting.taught.gnss.sigma = 0.7;
  return setting;
}

Pose2 pose_in(const Lanes& lanes, int lane, Random& random) {
  return {{random.uniform(-1, lanes.length + 1), lane * lanes.pitch + random.uniform(-0.2, 0.2)},
          random.uniform(-0.1, 0.1) + (random.uniform() < 0.5 ? kPi : 0)};
}

void run_trial(const Setting& setting, const testing::TaughtSite& site, int trial, Random& random,
               std::map<std::string, Outcomes>& table) {
  const Lanes& lanes = setting.lanes;
  const auto aid = static_cast<Aid>(trial % 4);
  // An operator's word is taken, so it is only ever true here.
  const int where = aid == Aid::here ? 0 : trial / 4 % 5;
  const bool is_other_site = where == 4 && aid != Aid::carried;
  const auto lane_among = [&](int first, int end) {
    return first + static_cast<int>(random.bits() % static_cast<std::uint64_t>(end - first));
  };
  const bool is_untaught = where >= 3 && !is_other_site;
  const int lane =
      is_untaught ? lane_among(lanes.taught, lanes.count) : lane_among(0, lanes.taught);
  const Pose2 pose = pose_in(lanes, lane, random);

  sim::Scenario world = is_other_site ? setting.other : setting.today;
  world.settings.seed = random.bits() % 1'000'000;
  world.gnss.sigma = aid == Aid::gnss ? setting.taught.gnss.sigma : 0;
  if (is_other_site) world.gnss.latitude += 0.01;
  // Half are carried straight across by whole lanes, which changes the view least.
  const int from = (lane + lane_among(1, lanes.taught)) % lanes.taught;
  Pose2 first = aid == Aid::carried ? pose_in(lanes, from, random) : pose;
  if (aid == Aid::carried && trial / 4 % 2 == 0)
    first = {pose.position + Vec2{0, (from - lane) * lanes.pitch}, pose.yaw};

  Foundling robot(site, world, first);
  if (aid == Aid::here || aid == Aid::carried)
    robot.tell({.kind = GoalKind::here, .targets = {site.tapped_at(first.position)}});
  if (aid == Aid::carried) {
    robot.wait(kLongestWait);
    for (int step = 0; step < 5; ++step) robot.step();
    robot.put_at(pose);
  }
  const double time = robot.wait(kLongestWait);
  const bool is_right = robot.is_right();
  const std::string row = fmt::format("{} | {} | {}", setting.name,
                                      is_other_site ? "Another site"
                                      : is_untaught ? "Untaught lane"
                                                    : "Taught lane",
                                      kAidNames.at(trial % 4));
  Outcomes& outcomes = table[row];
  ++(robot.was_wrong() ? outcomes.wrong : is_right ? outcomes.right : outcomes.refused);
  if (is_right) outcomes.longest = std::max(outcomes.longest, time);
  if (robot.was_wrong()) fmt::print(stderr, "wrong: trial {}, {}\n", trial, row);
}

}  // namespace

bool measure_starts(int first_site, int sites) {
  std::map<std::string, Outcomes> table;
  for (int seed = first_site; seed < first_site + sites; ++seed) {
    const Setting setting = setting_for(seed);
    const testing::TaughtSite site(setting.taught);
    for (int trial = 0; trial < kTrialsASite; ++trial) {
      Random random(1000 * seed + trial);
      run_trial(setting, site, trial, random, table);
    }
    fmt::print(stderr, "site {} is done\n", seed);
  }
  fmt::print(
      "| Site | Place | Start | Right | Refused | Wrong | Longest to a fix, s "
      "|\n|---|---|---|---|---|---|---|\n");
  Outcomes all;
  for (const auto& [row, one] : table) {
    fmt::print("| {} | {} | {} | {} | {:.1f} |\n", row, one.right, one.refused, one.wrong,
               one.longest);
    all = {all.right + one.right, all.refused + one.refused, all.wrong + one.wrong};
  }
  fmt::print("{} right, {} refused, {} wrong\n", all.right, all.refused, all.wrong);
  return all.wrong == 0;
}

}  // namespace retrace::bench
