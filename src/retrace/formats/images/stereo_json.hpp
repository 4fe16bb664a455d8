#pragma once

#include "retrace/core/stereo.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/formats/text/json_writer.hpp"

// The link's `stereo` member; see docs/link.md.

namespace retrace::formats {

/// Throws InputError with the cause.
StereoPair parse_stereo(JsonCursor& json);
JsonObject stereo_json(const StereoPair& pair);

}  // namespace retrace::formats
