#pragma once

#include <optional>
#include <utility>

namespace retrace {

/// The value of an optional that an invariant of the caller keeps full. A broken invariant throws
/// std::bad_optional_access, which stops the robot, where `*` would drive on with rubbish.
template <typename Optional>
decltype(auto) checked(Optional&& optional) {
  if (!optional) throw std::bad_optional_access();
  return *std::forward<Optional>(optional);
}

}  // namespace retrace
