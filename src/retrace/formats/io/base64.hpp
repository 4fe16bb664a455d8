#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace retrace::formats {

void append_base64(std::string& text, std::span<const std::byte> bytes);
/// From a JSON string, with or without its quotes. Throws InputError, which names `what` it is.
std::string from_base64(std::string_view text, std::string_view what);

}  // namespace retrace::formats
