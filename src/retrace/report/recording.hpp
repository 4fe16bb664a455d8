#pragma once

#include <limits>
#include <optional>

#include "retrace/core/command.hpp"
#include "retrace/navigation/status.hpp"
#include "retrace/report/page.hpp"
#include "retrace/report/thinned.hpp"

namespace retrace::report {

inline constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

/// Where the robot was at one step: by its own estimate, or by a simulator's truth.
struct Moment {
  double t = 0;  ///< Since the start, s
  std::optional<Pose2> pose;
  double speed = kUnknown;
  double progress = kUnknown;
  double lateral_error = kUnknown;
};

/// Keeps what a page needs of a drive of any length, in bounded memory.
class Recording {
 public:
  void add(const Moment& moment, const Status& status, const Command& command,
           Drawing passing = {});

  /// Gives the page its driven path, its snapshots and its plots: along the route where one was
  /// driven, and otherwise over time.
  void draw_on(Page& page) const;

 private:
  struct Entry {
    Moment moment;
    double scheduled_speed = kUnknown;
    double position_sigma = kUnknown;
  };

  std::vector<Plot> route_plots() const;
  std::vector<Plot> time_plots() const;

  Thinned<Entry> entries_{20'000};
  Thinned<std::pair<Moment, Snapshot>> snapshots_{500};
  bool has_route_ = false;
};

}  // namespace retrace::report
