#include "retrace/map/names.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <memory>

#include "retrace/core/error.hpp"

#ifdef RETRACE_HAS_UTF8PROC
#include <utf8proc.h>
#endif

namespace retrace::map {
namespace {

constexpr std::size_t kLongestName = 100;

}  // namespace

std::string canonical(const std::string& name) {
#ifdef RETRACE_HAS_UTF8PROC
  if (std::ranges::all_of(name, [](unsigned char letter) { return letter < 0x80; })) return name;
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> composed(
      utf8proc_NFC(reinterpret_cast<const utf8proc_uint8_t*>(name.c_str())), &std::free);
  if (composed) return reinterpret_cast<const char*>(composed.get());
#endif
  return name;
}

void require_name(std::string_view whose, const std::string& name) {
  const auto is_control = [](unsigned char letter) { return letter < ' ' || letter == 0x7f; };
  if (name.empty() || name.size() > kLongestName || std::ranges::any_of(name, is_control))
    throw InputError(fmt::format("{} name must be one line of 1 to {} bytes", whose, kLongestName));
}

std::string in_quotes(const std::string& name) { return '"' + name.substr(0, kLongestName) + '"'; }

}  // namespace retrace::map
