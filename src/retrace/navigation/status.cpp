#include "retrace/navigation/status.hpp"

#include <array>

namespace retrace {

std::string_view name_of(Localization localization) {
  constexpr std::array kNames{"teaching", "localized", "dead_reckoning", "localizing", "lost"};
  return kNames.at(static_cast<std::size_t>(localization));
}

}  // namespace retrace
