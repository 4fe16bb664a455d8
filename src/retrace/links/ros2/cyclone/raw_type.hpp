#pragma once

#include <string>

#include "retrace/links/ros2/wire/node.hpp"

struct ddsi_serdata;
struct ddsi_sertype;

namespace retrace::ros2 {

/// A keyless DDS type whose samples are their own CDR, so that no code has to be generated for
/// each message. A sample to write is a `std::string_view`. The topic made with it owns it.
ddsi_sertype* new_raw_type(const std::string& dds_name);
/// For a type that no topic has taken.
void delete_raw_type(ddsi_sertype* type);

/// The bytes and the time of arrival of a sample of such a type.
Message message_of(const ddsi_serdata& sample);

}  // namespace retrace::ros2
