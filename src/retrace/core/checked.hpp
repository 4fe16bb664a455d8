#pragma once

#include <optional>
#include <utility>

namespace retrace {

/// The value of an optional that an invariant of the caller keeps full. A broken invariant throws
/// std::bad_optional_access, which stops the robot, where `*` would drive on with rubbish.
template <typename Optional>
auto& checked(Optional& optional) {
  if (!optional) throw std::bad_optional_access();
  return *optional;
}

template <typename Value>
Value checked(std::optional<Value>&& optional) {
  return std::move(checked(optional));
}

}  // namespace retrace
