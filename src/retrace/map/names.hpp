#pragma once

#include <algorithm>
#include <string>
#include <string_view>

// The names of places, routes, tags and gates. One keyboard writes "é" as a letter and another as
// two, so names are compared in Unicode's form NFC. A build of the core alone compares bytes.

namespace retrace::map {

std::string canonical(const std::string& name);
inline bool is_same_name(const std::string& a, const std::string& b) {
  return a == b || canonical(a) == canonical(b);
}

/// In a std::map by name. Older maps may hold both spellings, so the very same comes first.
template <typename ByName>
auto find_named(ByName& all, const std::string& name) {
  if (const auto found = all.find(name); found != all.end()) return found;
  const std::string wanted = canonical(name);
  return std::ranges::find_if(all,
                              [&](const auto& entry) { return canonical(entry.first) == wanted; });
}

/// Throws InputError for a name that is empty, long or not one line. `whose` is as "a place's".
void require_name(std::string_view whose, const std::string& name);
/// In quotes, and cut short where it is too long to be a name.
std::string in_quotes(const std::string& name);

}  // namespace retrace::map
