// The measures of the two reactive papers, in the simulator. See docs/benchmarks/reactive.md.

#include <cstdio>

#include "reactive/suites.hpp"
#include "retrace/core/error.hpp"
#include "retrace/core/settings.hpp"

namespace retrace::bench {
namespace {

/// At a spread of settings, so that the best can be taken.
void run_rival(Rival::Method method, const std::filesystem::path& worlds) {
  for (const double margin : {0.3, 0.5, 0.7}) {
    const Rival rival{method, margin, 2};
    std::printf("Circuits, %s\n", rival.name().c_str());
    run_tracks(worlds / "tracks", {}, &rival);
  }
  for (const double margin : {0.03, 0.08}) {
    for (const double look_ahead : {0.6, 1.0, 1.6}) {
      const Rival rival{method, margin, 2, look_ahead};
      std::printf("BARN, %s\n", rival.name().c_str());
      run_barn(worlds / "barn", {}, &rival);
    }
  }
}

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
  if (words.size() == 2 && words[0] == "dwa") return run_rival(Rival::Method::dwa, words[1]);
  if (words.size() == 2 && words[0] == "vfh") return run_rival(Rival::Method::vfh, words[1]);
  if (words.size() == 1 && words[0] == "yard") return run_yard(options);
  if (words.size() == 1 && words[0] == "thickets") return run_thickets(options);
  if (words.size() == 1 && words[0] == "speed") return run_speed();
  throw InputError(
      "give one of barn FOLDER, tracks FOLDER, dwa FOLDER, vfh FOLDER, yard, thickets, speed; then "
      "name=value");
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
