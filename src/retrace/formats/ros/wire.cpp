#include "retrace/formats/ros/wire.hpp"

namespace retrace::ros {
namespace {

formats::ByteReader body_of(std::string_view message, Encoding encoding) {
  if (encoding == Encoding::ros1) return formats::ByteReader(message);
  const std::string_view prefix = formats::ByteReader(message).bytes(4);
  if (prefix[0] != 0 || (prefix[1] != 0 && prefix[1] != 1))
    formats::refuse("the message is not plain CDR");
  return formats::ByteReader(message.substr(4),
                             prefix[1] == 1 ? std::endian::little : std::endian::big);
}

}  // namespace

WireReader::WireReader(std::string_view message, Encoding encoding)
    : encoding_(encoding), input_(body_of(message, encoding)), size_(input_.rest().size()) {}

std::size_t WireReader::count(std::size_t item_bytes) {
  const std::size_t items = number<std::uint32_t>();
  if (items > input_.rest().size() / item_bytes) formats::refuse("the data is cut off");
  return items;
}

std::string_view WireReader::string() {
  const std::string_view text = bytes();
  return text.substr(0, text.find('\0'));
}

}  // namespace retrace::ros
