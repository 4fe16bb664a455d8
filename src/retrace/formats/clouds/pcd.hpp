#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "retrace/formats/clouds/cloud_builder.hpp"

namespace retrace {

/// A PCD file in any of its three encodings. Throws InputError with the cause.
CloudBuilder parse_pcd(std::string_view bytes);

/// The start of a binary PCD file, which `append_pcd_point` completes.
std::string pcd_header(std::size_t points);
void append_pcd_point(std::string& bytes, Point3f point);

}  // namespace retrace
