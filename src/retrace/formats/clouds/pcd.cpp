#include "retrace/formats/clouds/pcd.hpp"

#include "retrace/formats/clouds/point_layout.hpp"
#include "retrace/formats/io/byte_reader.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

struct PcdHeader {
  using Words = std::vector<std::string_view>;

  Words names;
  Words sizes;
  Words types;
  Words counts;
  std::size_t width = 0;
  std::size_t height = 1;
  std::optional<std::size_t> points;
  std::string encoding;
};

std::size_t pcd_count(std::string_view word, std::size_t most) {
  const std::optional<std::uint64_t> count = parse_count(word);
  if (!count) refuse("the header has {} where a count is needed", excerpt(word));
  if (*count > most) refuse("the header has a count of {}, beyond the limit of {}", *count, most);
  return *count;
}

void read_pcd_line(std::string_view line, PcdHeader& header) {
  const std::string key = lowercase(take_word(line));
  PcdHeader::Words words;
  while (!line.empty() && words.size() <= limits::kPointFields) words.push_back(take_word(line));
  if (!line.empty())
    refuse("the points have more than the limit of {} fields", limits::kPointFields);
  if (words.empty()) refuse("is not a PCD file: its header has the line {}", excerpt(key));
  if (key == "fields" || key == "columns") header.names = words;
  if (key == "size") header.sizes = words;
  if (key == "type") header.types = words;
  if (key == "count") header.counts = words;
  if (key == "width") header.width = pcd_count(words[0], limits::kScanPoints);
  if (key == "height") header.height = pcd_count(words[0], limits::kScanPoints);
  if (key == "points") header.points = pcd_count(words[0], limits::kScanPoints);
  if (key == "data") header.encoding = lowercase(words[0]);
}

PcdHeader take_pcd_header(std::string_view& bytes) {
  PcdHeader header;
  while (header.encoding.empty()) {
    if (bytes.empty()) refuse("the PCD header is cut off before its DATA line");
    const std::string_view line = trimmed(take_line(bytes));
    if (!line.empty() && line[0] != '#') read_pcd_line(line, header);
  }
  if (header.sizes.empty()) header.sizes.assign(header.names.size(), "4");
  if (header.types.empty()) header.types.assign(header.names.size(), "F");
  if (header.counts.empty()) header.counts.assign(header.names.size(), "1");
  for (const PcdHeader::Words* list : {&header.sizes, &header.types, &header.counts}) {
    if (list->size() != header.names.size()) refuse("SIZE, TYPE and COUNT do not match FIELDS");
  }
  return header;
}

Scalar pcd_type(std::string_view type, std::string_view size) {
  Scalar scalar{.size = pcd_count(size, 8)};
  if (type == "I" || type == "i") {
    scalar.kind = Scalar::Kind::signed_integer;
  } else if (type == "U" || type == "u") {
    scalar.kind = Scalar::Kind::unsigned_integer;
  } else if (type != "F" && type != "f") {
    refuse("TYPE is {}; it must be F, I or U", excerpt(type));
  }
  return scalar;
}

/// LZF alternates runs of literal bytes with copies of earlier output.
std::string unpack_lzf(std::string_view packed, std::size_t size) {
  std::string output;
  for (ByteReader input(packed); !input.rest().empty() && output.size() <= size;) {
    const std::size_t control = input.number<std::uint8_t>();
    std::size_t length = control >> 5;
    if (length == 0) {
      output += input.bytes(control + 1);
      continue;
    }
    if (length == 7) length += input.number<std::uint8_t>();
    const std::size_t back = ((control & 0x1f) << 8) + input.number<std::uint8_t>() + 1;
    if (back > output.size()) break;
    for (std::size_t i = 0; i < length + 2; ++i) output += output[output.size() - back];
  }
  if (output.size() != size) refuse("the compressed data is damaged");
  return output;
}

std::string unpack_pcd(std::string_view bytes) {
  ByteReader input(bytes);
  const auto packed_size = input.number<std::uint32_t>();
  const auto size = input.number<std::uint32_t>();
  if (size > limits::kBlockBytes) {
    refuse("the data unpacks to more than the limit of {} MiB",
           limits::kBlockBytes / limits::kMebibyte);
  }
  return unpack_lzf(input.bytes(packed_size), size);
}

}  // namespace

CloudBuilder parse_pcd(std::string_view bytes) {
  const PcdHeader header = take_pcd_header(bytes);
  const std::size_t points = header.points.value_or(header.width * header.height);
  CloudBuilder::check_count(points);
  const bool is_text = header.encoding == "ascii";
  const bool is_compressed = header.encoding == "binary_compressed";
  if (!is_text && !is_compressed && header.encoding != "binary") {
    refuse("DATA is {}; it must be ascii, binary or binary_compressed", excerpt(header.encoding));
  }

  std::vector<PointField> fields;
  std::size_t point_size = 0;
  for (std::size_t i = 0; i < header.names.size(); ++i) {
    const Scalar type = pcd_type(header.types[i], header.sizes[i]);
    const std::size_t size = pcd_count(header.counts[i], 0xffff) * (is_text ? 1 : type.size);
    // Compressed data holds one field after another, and leaves out the padding.
    if (size == 0 || (is_compressed && header.names[i] == "_")) continue;
    fields.push_back({.name = std::string(header.names[i]),
                      .type = type,
                      .offset = is_compressed ? point_size * points : point_size,
                      .stride = size});
    point_size += size;
  }
  for (PointField& field : fields) field.stride = is_compressed ? field.stride : point_size;

  const PointLayout layout(fields);
  CloudBuilder cloud;
  if (is_text) {
    layout.read_text(bytes, points, point_size, cloud);
  } else if (is_compressed && points > 0) {
    layout.read_binary(unpack_pcd(bytes), points, cloud);
  } else {
    layout.read_binary(bytes, points, cloud);
  }
  return cloud;
}

}  // namespace retrace::formats
