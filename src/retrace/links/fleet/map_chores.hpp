#pragma once

#include <future>

#include "retrace/links/fleet/shelf.hpp"

namespace retrace::fleet {

/// Does the actions on maps that the navigator has begun, one at a time, and never makes a step
/// wait. The shelf must outlive it.
class MapChores {
 public:
  MapChores(Shelf& shelf, Options options) : shelf_(shelf), options_(std::move(options)) {}
  MapChores(const MapChores&) = delete;
  MapChores& operator=(const MapChores&) = delete;
  ~MapChores() { is_called_off_ = true; }

  /// Before each step. It takes the links out of the news, and adds what has become of its work.
  void attend(const Commission& commission, FleetNews& news);
  /// After a step whose news had a `next_map`; the fault is empty where that is now in use.
  void end_switch(std::string fault);

 private:
  void begin(const FleetAction& action, FleetNews& news);

  Shelf& shelf_;
  Options options_;
  std::map<std::string, std::string> links_;  ///< By action
  std::string action_;                        ///< The id of the one under way
  std::optional<std::string> outcome_;
  std::atomic<bool> is_called_off_ = false;
  std::future<void> work_;
};

}  // namespace retrace::fleet
