// 3D odometry beside KISS-ICP and small_gicp. See docs/benchmarks/peers.md.

#include <fmt/core.h>
#include <tbb/global_control.h>

#include <limits>
#include <thread>

#include "common/stopwatch.hpp"
#include "odometry/entrants.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/log.hpp"

namespace retrace::bench {
namespace {

constexpr std::size_t kStretch = 20;
constexpr int kPasses = 3;

std::vector<Observation> scans_in(const char* path) {
  const auto log =
      open_log(path, {}, [](const std::string& note) { fmt::print(stderr, "{}\n", note); });
  std::vector<Observation> scans;
  while (std::optional<Observation> next = log->next()) {
    // The peers take no wheels and no gyro, so Retrace gets none.
    if (next->cloud) scans.push_back({.t = next->t, .cloud = PointCloud{next->cloud->points}});
  }
  if (scans.size() <= kStretch)
    throw InputError(fmt::format("{}: it needs more than {} 3D scans", path, kStretch));
  return scans;
}

/// How far the two differ over a stretch, in per cent of its length.
double drift(const Trajectory& poses, const Trajectory& reference) {
  std::vector<double> shares;
  for (std::size_t i = 0; i + kStretch < poses.size(); ++i) {
    const auto moved = [i](const Trajectory& all) -> Eigen::Vector3d {
      return (all[i].inverse() * all[i + kStretch]).translation();
    };
    shares.push_back(100 * (moved(poses) - moved(reference)).norm() / moved(reference).norm());
  }
  return mean(shares);
}

struct Measured {
  Entrant entrant;
  Trajectory poses;
  std::array<double, 2> milliseconds{1e9, 1e9};  ///< A scan, on one thread and on all
  double drift = 0;
};

void compare(const char* path) {
  const std::vector<Observation> scans = scans_in(path);
  const std::array<unsigned, 2> threads{1, std::thread::hardware_concurrency()};
  std::vector<Measured> all;
  for (const Entrant& entrant : entrants()) all.push_back({entrant});
  // Passes take turns, so that a busy spell of the machine costs nobody all of theirs.
  for (int pass = 0; pass < 2 * kPasses; ++pass) {
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                    threads[pass % 2]);
    for (Measured& measured : all) {
      OdometryRun run = measured.entrant.run(scans);
      double& best = measured.milliseconds[pass % 2];
      best = std::min(best, run.milliseconds / static_cast<double>(scans.size()));
      if (pass == 0) measured.poses = std::move(run.poses);
    }
  }

  const auto finest = [&](const char* name) -> const Trajectory& {
    return std::ranges::find_if(all, [&](const Measured& one) { return one.entrant.name == name; })
        ->poses;
  };
  fmt::print("| Odometry | Voxel, m | Drift, % | 1 thread, ms | {} threads, ms |\n", threads[1]);
  for (Measured& one : all) {
    one.drift = (drift(one.poses, finest("KISS-ICP")) + drift(one.poses, finest("small_gicp"))) / 2;
    fmt::print("| {} | {} | {:.2f} | {:.2f} | {:.2f} |\n", one.entrant.name,
               one.entrant.voxel > 0 ? fmt::format("{}", one.entrant.voxel) : "Its own", one.drift,
               one.milliseconds[0], one.milliseconds[1]);
  }
  const Measured& ours = all.front();
  for (const double slack : {1.0, 2.0}) {
    for (std::size_t i = 0; i < threads.size(); ++i) {
      double fastest = std::numeric_limits<double>::infinity();
      for (const Measured& peer : std::span(all).subspan(1)) {
        if (peer.drift <= slack * ours.drift) fastest = std::min(fastest, peer.milliseconds[i]);
      }
      fmt::print(
          "On {} threads, the fastest peer with at most {} times the drift takes {:.1f} times as "
          "long\n",
          threads[i], slack, fastest / ours.milliseconds[i]);
    }
  }
}

}  // namespace
}  // namespace retrace::bench

int main(int count, char** arguments) try {
  if (count != 2) throw retrace::InputError("usage: bench_odometry LOG");
  retrace::bench::compare(arguments[1]);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
