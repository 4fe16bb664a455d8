#pragma once

#include <fmt/core.h>

#include <filesystem>
#include <string>
#include <string_view>

#include "retrace/core/error.hpp"

namespace retrace::formats {

[[noreturn]] void refuse_formatted(fmt::string_view format, fmt::format_args arguments);

/// Throws an InputError. Control characters and broken UTF-8 become '?', because the message may
/// quote any bytes and must stay one line.
template <typename... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
#if FMT_VERSION < 100000
  refuse_formatted(format, fmt::make_format_args(arguments...));
#else
  refuse_formatted(format.get(), fmt::make_format_args(arguments...));
#endif
}

/// Runs `action`, and puts `place` before the cause of any InputError.
template <typename Action>
auto at_place(std::string_view place, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    refuse("{}: {}", place, error.what());
  }
}

/// `text` with control characters and broken UTF-8 replaced by '?'.
std::string printable(std::string_view text);

/// The start of some input, in quotes, for a message.
std::string excerpt(std::string_view text);

}  // namespace retrace::formats
