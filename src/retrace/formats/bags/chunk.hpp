#pragma once

#include <string>

#include "retrace/formats/io/byte_stream.hpp"

// What MCAP and ROS 1 bags share: records of a stated size, some of which are compressed chunks
// of further records.

namespace retrace::formats {

/// Replaces `bytes` by the next `size` bytes. False where the file ends first, in which case
/// `bytes` holds what there was. Throws InputError beyond the limit of a block.
bool read_block(ByteStream& stream, std::uint64_t size, std::string& bytes);

/// The records in a chunk's `data`; of a chunk that is not whole, as many bytes as can be saved.
/// Throws InputError.
std::string unpack_chunk(std::string_view compression, std::string_view data, std::uint64_t size,
                         bool is_whole);

}  // namespace retrace::formats
