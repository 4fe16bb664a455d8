// The measures of the two reactive papers, in the simulator. See docs/benchmarks/reactive.md.

#include <cstdio>

#include "reactive/suites.hpp"
#include "retrace/core/error.hpp"
#include "retrace/core/settings.hpp"

namespace retrace::bench {
namespace {

void run_suite(const std::vector<std::string_view>& arguments) {
  NavigationOptions options;
  Settings settings;
  declare(settings, options);
  std::vector<std::string_view> words;
  for (const std::string_view argument : arguments) {
    const std::size_t equals = argument.find('=');
    if (equals == std::string_view::npos) {
      words.push_back(argument);
    } else {
      settings.set(argument.substr(0, equals), argument.substr(equals + 1));
    }
  }
  if (words.size() == 2 && words[0] == "barn") return run_barn(words[1], options);
  if (words.size() == 2 && words[0] == "tracks") return run_tracks(words[1], options);
  if (words.size() == 1 && words[0] == "yard") return run_yard(options);
  if (words.size() == 1 && words[0] == "thickets") return run_thickets(options);
  if (words.size() == 1 && words[0] == "speed") return run_speed();
  throw InputError(
      "give one of barn FOLDER, tracks FOLDER, yard, thickets, speed; then name=value");
}

}  // namespace
}  // namespace retrace::bench

int main(int argc, char** argv) {
  try {
    retrace::bench::run_suite({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_reactive: %s\n", error.what());
    return 2;
  }
}
