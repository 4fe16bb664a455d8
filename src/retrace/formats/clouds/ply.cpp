#include "retrace/formats/clouds/ply.hpp"

#include "retrace/formats/clouds/point_layout.hpp"
#include "retrace/formats/io/byte_reader.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

struct PlyProperty {
  std::string_view name;
  Scalar type;
  std::optional<Scalar> list_count;
};

struct PlyElement {
  std::string_view name;
  std::uint64_t count = 0;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  bool is_text = true;
  std::endian order = std::endian::little;
  std::vector<PlyElement> elements;
};

Scalar ply_type(std::string_view name) {
  if (is_one_of(name, {"float", "float32"})) return {.size = 4};
  if (is_one_of(name, {"double", "float64"})) return {.size = 8};
  const bool is_unsigned = name.starts_with('u');
  const std::string_view base = name.substr(is_unsigned ? 1 : 0);
  const auto kind = is_unsigned ? Scalar::Kind::unsigned_integer : Scalar::Kind::signed_integer;
  if (is_one_of(base, {"char", "int8"})) return {.kind = kind, .size = 1};
  if (is_one_of(base, {"short", "int16"})) return {.kind = kind, .size = 2};
  if (is_one_of(base, {"int", "int32"})) return {.kind = kind, .size = 4};
  if (base == "int64") return {.kind = kind, .size = 8};
  refuse("the property type {} is unknown", excerpt(name));
}

PlyProperty ply_property(std::string_view line) {
  PlyProperty property;
  std::string_view type = take_word(line);
  if (type == "list") {
    property.list_count = ply_type(take_word(line));
    type = take_word(line);
  }
  property.type = ply_type(type);
  property.name = take_word(line);
  return property;
}

PlyHeader take_ply_header(std::string_view& bytes) {
  if (trimmed(take_line(bytes)) != "ply") refuse("is not a PLY file");
  PlyHeader header;
  for (std::size_t declarations = 0; declarations <= limits::kPointFields;) {
    if (bytes.empty()) refuse("the PLY header is cut off");
    std::string_view line = take_line(bytes);
    const std::string_view key = take_word(line);
    if (key == "end_header") return header;
    if (key == "format") {
      const std::string_view format = take_word(line);
      if (!is_one_of(format, {"ascii", "binary_little_endian", "binary_big_endian"})) {
        refuse("the format {} is unknown", excerpt(format));
      }
      header.is_text = format == "ascii";
      if (format == "binary_big_endian") header.order = std::endian::big;
    } else if (key == "element") {
      const std::string_view name = take_word(line);
      const std::optional<std::uint64_t> count = parse_count(take_word(line));
      if (!count) refuse("the element {} has no count", excerpt(name));
      header.elements.push_back({.name = name, .count = *count});
      ++declarations;
    } else if (key == "property" && !header.elements.empty()) {
      header.elements.back().properties.push_back(ply_property(line));
      ++declarations;
    }
  }
  refuse("the header has more than the limit of {} properties", limits::kPointFields);
}

void skip_element(const PlyHeader& header, const PlyElement& element, std::string_view& bytes) {
  for (std::uint64_t i = 0; i < element.count && !element.properties.empty(); ++i) {
    if (bytes.empty()) refuse("the data is cut off");
    if (header.is_text) {
      take_line(bytes);
      continue;
    }
    ByteReader input(bytes);
    for (const PlyProperty& property : element.properties) {
      const std::optional<Scalar>& list = property.list_count;
      const double count = list ? list->load(&input.bytes(list->size).front(), header.order) : 1;
      if (!(count >= 0 && count <= static_cast<double>(bytes.size())))
        refuse("the data is cut off");
      input.bytes(static_cast<std::size_t>(count) * property.type.size);
    }
    bytes = input.rest();
  }
}

CloudBuilder read_vertices(const PlyHeader& header, const PlyElement& vertices,
                           std::string_view bytes) {
  CloudBuilder::check_count(vertices.count);
  std::vector<PointField> fields;
  std::size_t size = 0;
  for (const PlyProperty& property : vertices.properties) {
    if (property.list_count) refuse("the vertices hold a list, {}", excerpt(property.name));
    fields.push_back({.name = std::string(property.name), .type = property.type, .offset = size});
    size += header.is_text ? 1 : property.type.size;
  }
  for (PointField& field : fields) field.stride = size;
  const PointLayout layout(fields, header.order);
  CloudBuilder cloud;
  if (header.is_text) {
    layout.read_text(bytes, vertices.count, size, cloud);
  } else {
    layout.read_binary(bytes, vertices.count, cloud);
  }
  return cloud;
}

}  // namespace

CloudBuilder parse_ply(std::string_view bytes) {
  const PlyHeader header = take_ply_header(bytes);
  for (const PlyElement& element : header.elements) {
    if (element.name == "vertex") return read_vertices(header, element, bytes);
    skip_element(header, element, bytes);
  }
  refuse("the PLY file has no vertices");
}

}  // namespace retrace::formats
