#pragma once

#include "retrace/formats/clouds/cloud_builder.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/formats/text/json_writer.hpp"

namespace retrace::formats {

/// The `points` of a line are listed as numbers, or packed: floats in base64, which take half the
/// room and far less time.
enum class PointForm { listed, packed };

/// Reads either form. Throws InputError with the cause.
CloudBuilder parse_points(JsonCursor& json);
Json points_json(const PointCloud& cloud, PointForm form);

}  // namespace retrace::formats
