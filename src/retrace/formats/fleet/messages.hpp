#pragma once

#include <string_view>

#include "retrace/core/order.hpp"

// What a master sends, in versions 2.0 and 2.1 of VDA 5050.

namespace retrace::formats {

inline constexpr std::size_t kFleetMessageBytes = 1'000'000;
inline constexpr std::size_t kFleetIdBytes = 200;
inline constexpr std::size_t kOrderNodes = 200;
inline constexpr std::size_t kActionsInList = 16;
inline constexpr std::size_t kTrajectoryPoints = 2000;

enum class FleetTopic { order, instant_actions };

inline const char* name_of(FleetTopic topic) {
  return topic == FleetTopic::order ? "order" : "instantActions";
}

struct FleetEnvelope {
  FleetMessage message;
  /// What an error about it should refer to, as far as that could be read.
  std::map<std::string, std::string> references;
  std::optional<int> minor_version;
  std::optional<double> sent_at;  ///< Unix time

  void refuse(const char* type, std::string cause) {
    message = {.refusal = FleetError{type, std::move(cause), references}};
  }
};

/// One that cannot be used, or is for another vehicle, becomes a refusal.
FleetEnvelope parse_fleet_message(FleetTopic topic, std::string_view text,
                                  const std::string& manufacturer, const std::string& serial);

}  // namespace retrace::formats
