#pragma once

#include <memory>
#include <optional>

#include "retrace/cli/support/parser.hpp"
#include "retrace/core/pose3.hpp"

namespace retrace::links {
class Link;
}

namespace retrace::cli {

/// A command's part in flight recording: it may be recorded, or be the replay of a recording.
class Flight {
 public:
  Flight();
  Flight(const Flight&) = delete;
  Flight& operator=(const Flight&) = delete;
  /// Removes a recording whose command failed before it opened its link.
  ~Flight();

  /// --flight --flight-size. The command's files are copied before it can change them.
  void add_options(Parser& command);

  bool is_wanted() const { return folder_.has_value(); }

  /// `link`, recorded if --flight asks for that.
  std::unique_ptr<links::Link> record(std::unique_ptr<links::Link> link,
                                      const Pose3& T_robot_sensor) const;

  /// Copies a file that the drive has come to need, and that lies in a folder beside the `input`
  /// of an option. Without room for it, the replay will end there, and the user is told.
  void add_beside(const std::string& option, const std::filesystem::path& input,
                  const std::filesystem::path& file) const;

 private:
  struct Begun;

  void begin(const Invocation& invocation);

  std::optional<std::filesystem::path> folder_;
  std::optional<double> megabytes_;
  std::unique_ptr<Begun> begun_;
};

/// While `retrace replay` runs a recorded command, these take the place of that command's link and
/// of the mount which it found. Otherwise they are empty.
std::unique_ptr<links::Link> replayed_link();
std::optional<Pose3> replayed_mount();

}  // namespace retrace::cli
