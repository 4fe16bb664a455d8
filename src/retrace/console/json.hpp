#pragma once

#include "retrace/formats/text/json_writer.hpp"

namespace retrace::console {

using formats::Json;
using formats::json_list;
using formats::json_null;
using formats::json_of;
using formats::JsonObject;

/// A state is sent ten times a second, so it has no more digits than mean something.
inline constexpr int kMillimetres = 3;

inline JsonObject json_object() { return JsonObject(kMillimetres); }

}  // namespace retrace::console
