#include <fmt/core.h>

#include <string>
#include <vector>

#include "network/studies.hpp"

int main(int argc, char** argv) try {
  using namespace retrace::bench;
  const std::vector<std::string> words(argv + 1, argv + argc);
  const auto is = [&](const char* job, std::size_t arguments) {
    return words.size() == arguments + 1 && words[0] == job;
  };
  if (is("kills", 1)) return measure_kills(std::stoi(words[1])) ? 0 : 1;
  if (is("merge", 1)) return merge_shards(words[1]) ? 0 : 1;
  if (is("starts", 2)) return measure_starts(std::stoi(words[1]), std::stoi(words[2])) ? 0 : 1;
  if (is("scaling", 1)) {
    measure_network_scaling(words[1]);
  } else if (is("latency", 4)) {
    measure_latency(words[1], std::stoi(words[2]), std::stoi(words[3]), std::stod(words[4]));
  } else if (is("uncertainty", 0)) {
    measure_consistency();
  } else if (is("stations", 0)) {
    measure_stations();
  } else if (is("stalls", 0)) {
    measure_stalls();
  } else if (is("teach", 1)) {
    teach_estate(words[1]);
  } else if (is("search", 1)) {
    time_estate_starts(words[1]);
  } else if (is("shard", 3)) {
    drive_shard(words[1], std::stoi(words[2]), std::stoi(words[3]));
  } else {
    fmt::print(stderr,
               "usage: bench_network kills COUNT | scaling FOLDER | uncertainty | stalls |\n"
               "                     starts FIRST_SITE SITES | search FOLDER | stations |\n"
               "                     latency FOLDER BEAMS COPIES MINUTES |\n"
               "                     teach FOLDER | shard FOLDER NUMBER DAYS | merge FOLDER\n");
    return 2;
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
