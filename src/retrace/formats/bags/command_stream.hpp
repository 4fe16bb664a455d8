#pragma once

#include <optional>
#include <string>
#include <vector>

#include "retrace/core/command.hpp"
#include "retrace/formats/bags/survey.hpp"

namespace retrace::formats {

/// Follows the commands of a bag beside its scans. The bag must outlive it.
class CommandStream {
 public:
  /// An empty `topic` finds the one that there is. Throws InputError for none, or several.
  CommandStream(const Bag& bag, const Survey& survey, const std::string& topic);

  const std::string& topic() const { return topic_; }
  /// Those recorded up to a scan that is stamped `t` and was recorded at `log_time`. Their times
  /// are as a navigator would count them, for which a command goes out at its scan's stamp.
  std::vector<Command> up_to(double t, double log_time);

 private:
  std::optional<Command> read();

  std::string topic_;
  BagCursor cursor_;
  std::optional<Command> next_;  ///< With the time of its recording
};

}  // namespace retrace::formats
