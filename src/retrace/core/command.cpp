#include "retrace/core/command.hpp"

#include <array>

namespace retrace {

std::string_view name_of(DriveState state) {
  constexpr std::array kNames{"teaching", "localizing", "driving", "waiting",
                              "lost",     "stopped",    "arrived"};
  return kNames.at(static_cast<std::size_t>(state));
}

}  // namespace retrace
