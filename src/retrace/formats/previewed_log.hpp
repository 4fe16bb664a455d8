#pragma once

#include <exception>
#include <vector>

#include "retrace/formats/log.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace {

/// A log whose beginning has been read ahead, if it is a planar laser's.
class PreviewedLog final : public Log {
 public:
  explicit PreviewedLog(std::unique_ptr<Log> log);

  /// The options for reading it: with its scans' timing, and with no limit to a step's searching,
  /// since a log waits where a robot would drive on. Call it before `next`.
  NavigationOptions suit(const NavigationOptions& options, const Robot& robot) const;

  std::optional<Observation> next() override;
  std::optional<Pose3> mount() const override { return log_->mount(); }
  double progress() const override;

 private:
  std::unique_ptr<Log> log_;
  std::vector<Observation> ahead_;
  std::size_t given_ = 0;
  bool has_ended_ = false;
  std::exception_ptr fault_;  ///< What came after those, to be thrown in its turn
};

}  // namespace retrace
