#include <fmt/core.h>

#include "retrace/sim/scenario_file.hpp"
#include "stereo/studies.hpp"

int main(int argc, char** argv) try {
  using namespace retrace;
  const std::vector<std::string> words(argv + 1, argv + argc);
  const std::string job = words.size() >= 2 ? words[0] : "";
  const auto scenario = [&] {
    return sim::read_scenario(Yaml::read(words[1]), [](const std::string&) {});
  };
  if (job == "seasons") {
    bench::match_seasons(words[1]);
  } else if (job == "descriptors") {
    bench::compare_descriptors(words[1]);
  } else if (job == "odometry") {
    bench::time_stereo_odometry(words[1]);
  } else if (job == "experiences") {
    bench::time_experiences(scenario());
  } else if (job == "faults") {
    bench::try_camera_faults(scenario());
  } else if (job == "campaign" && words.size() == 3) {
    bench::drive_campaign(scenario(), words[2]);
  } else if (job == "night") {
    bench::drive_into_the_night(scenario());
  } else if (job == "terrain" && words.size() == 3) {
    bench::assess_terrain(scenario(), std::stoi(words[2]));
  } else {
    fmt::print(stderr,
               "usage: bench_stereo seasons PHOTOS | descriptors PHOTOS | odometry LOG |\n"
               "                    experiences SCENARIO | night SCENARIO | faults SCENARIO |\n"
               "                    terrain SCENARIO DRIVES | campaign SCENARIO MAP\n");
    return 2;
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
