#include <fmt/core.h>

#include <string>
#include <vector>

#include "driving/studies.hpp"

int main(int argc, char** argv) try {
  using namespace retrace::bench;
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() == 2 && words[0] == "thesis") {
    repeat_thesis_comparisons(words[1]);
  } else if (words.size() == 1 && words[0] == "scaling") {
    measure_scaling();
  } else if (words.size() == 1 && words[0] == "growth") {
    measure_growth();
  } else if (words.size() == 3 && words[0] == "campaign") {
    return run_campaign(std::stoi(words[1]), std::stoi(words[2])) ? 0 : 1;
  } else {
    fmt::print(stderr,
               "usage: bench_driving thesis FOLDER | scaling | growth | campaign FIRST LAST\n");
    return 2;
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
