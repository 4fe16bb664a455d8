#pragma once

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstdio>

#include "support/scratch.hpp"

namespace retrace::testing {

struct Finished {
  int status = -1;
  std::string out;
  std::string err;
};

/// Runs the built program as a user would, in a folder of its own that holds `examples`.
class Program : public ::testing::Test {
 protected:
  Program() { std::filesystem::create_directory_symlink(RETRACE_EXAMPLES, folder_ / "examples"); }

  /// `arguments` go through the shell, and so may redirect standard input.
  Finished run(const std::string& arguments) const {
    const std::string line = fmt::format("cd '{}' && '{}' </dev/null {} >stdout 2>stderr",
                                         (folder_ / "").string(), RETRACE_PROGRAM, arguments);
    const int status = pclose(popen(line.c_str(), "r"));
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("stdout"), read("stderr")};
  }

  ::testing::AssertionResult succeeds(const std::string& arguments) const {
    const Finished finished = run(arguments);
    if (finished.status == 0) return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << finished.status << ": " << finished.err << finished.out;
  }

  /// Exit status 2, no result, and one line that holds `words`.
  ::testing::AssertionResult refuses(const std::string& arguments, std::string_view words) const {
    const Finished finished = run(arguments);
    if (finished.status == 2 && finished.out.empty() && line_count(finished.err) == 1 &&
        holds(finished.err, words)) {
      return ::testing::AssertionSuccess();
    }
    return ::testing::AssertionFailure() << finished.status << ": " << finished.err << finished.out;
  }

  void write(std::string_view name, std::string_view text) const { folder_.write(name, text); }
  std::string read(std::string_view name) const { return folder_.read(name); }
  std::filesystem::path folder() const { return folder_ / ""; }
  bool exists(std::string_view name) const { return std::filesystem::exists(folder_ / name); }

  /// A number of a summary.json.
  double figure(std::string_view file, std::string_view key) const {
    const std::string json = read(file);
    const std::string label = fmt::format("\"{}\": ", key);
    return std::stod(json.substr(json.find(label)).substr(label.size()));
  }

  static bool holds(const std::string& text, std::string_view part) {
    return text.find(part) != std::string::npos;
  }
  static long line_count(const std::string& text) {
    return std::count(text.begin(), text.end(), '\n');
  }

 private:
  Scratch folder_;
};

}  // namespace retrace::testing
