#pragma once

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <vector>

#include "retrace/formats/log.hpp"
#include "support/refusal.hpp"
#include "support/scratch.hpp"

namespace retrace::testing {

/// A folder for a test's files, and what the readers told the user about them.
class Files : public ::testing::Test {
 protected:
  std::filesystem::path write(std::string_view name, std::string_view bytes) const {
    return folder_.write(std::string("my fílés #1 100%/").append(name), bytes);
  }

  std::vector<Observation> read_log(const std::filesystem::path& path,
                                    const LogOptions& options = {}) {
    const std::unique_ptr<Log> log = open_log(path, options, notify);
    mount = log->mount();
    std::vector<Observation> observations;
    while (auto observation = log->next()) observations.push_back(*observation);
    return observations;
  }

  ::testing::AssertionResult refuses_log(const std::filesystem::path& path, std::string_view words,
                                         const LogOptions& options = {}) {
    return refuses([&] { read_log(path, options); }, words);
  }

  /// Succeeds where exactly `times` of the lines so far hold `words`.
  ::testing::AssertionResult told(std::string_view words, int times = 1) const {
    for (std::size_t at = lines_.find(words); at != std::string::npos;
         at = lines_.find(words, at + 1))
      --times;
    return times == 0 ? ::testing::AssertionSuccess()
                      : ::testing::AssertionFailure() << "told: " << lines_;
  }

  const Notify notify = [this](const std::string& line) { lines_ += line + '\n'; };
  std::optional<Pose3> mount;  ///< Of the last log read

 private:
  Scratch folder_;
  std::string lines_;
};

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// The same ASCII text as Windows, old Macs and compressors save it.
std::vector<std::string> encodings_of(const std::string& text);

}  // namespace retrace::testing
