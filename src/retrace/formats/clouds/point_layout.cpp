#include "retrace/formats/clouds/point_layout.hpp"

#include "retrace/formats/io/byte_reader.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

template <typename Signed>
double load_integer(const char* bytes, std::endian order, Scalar::Kind kind) {
  if (kind == Scalar::Kind::signed_integer) {
    return static_cast<double>(load_number<Signed>(bytes, order));
  }
  return static_cast<double>(load_number<std::make_unsigned_t<Signed>>(bytes, order));
}

const PointField* find_field(const std::vector<PointField>& fields,
                             std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    for (const PointField& field : fields) {
      const std::string lower = lowercase(field.name);
      // CloudCompare puts "scalar_" before every name.
      if (lower == name || lower == std::string("scalar_").append(name)) return &field;
    }
  }
  return nullptr;
}

void add_values(const std::array<double, 4>& values, bool has_time, CloudBuilder& cloud) {
  const Point3f point{.x = static_cast<float>(values[0]),
                      .y = static_cast<float>(values[1]),
                      .z = static_cast<float>(values[2])};
  if (has_time) {
    cloud.add(point, values[3]);
  } else {
    cloud.add(point);
  }
}

}  // namespace

double Scalar::load(const char* bytes, std::endian order) const {
  if (kind == Kind::floating) {
    return size == 4 ? load_number<float>(bytes, order) : load_number<double>(bytes, order);
  }
  if (size == 1) return load_integer<std::int8_t>(bytes, order, kind);
  if (size == 2) return load_integer<std::int16_t>(bytes, order, kind);
  if (size == 4) return load_integer<std::int32_t>(bytes, order, kind);
  return load_integer<std::int64_t>(bytes, order, kind);
}

PointLayout::PointLayout(const std::vector<PointField>& fields, std::endian order) : order_(order) {
  for (const std::string_view axis : {"x", "y", "z"}) {
    const PointField* field = find_field(fields, {axis});
    if (field == nullptr) refuse("the points have no field {}", axis);
    used_.push_back(*field);
  }
  if (const auto* time =
          find_field(fields, {"t", "time", "timestamp", "time_stamp", "offset_time"})) {
    used_.push_back(*time);
  }
  for (const PointField& field : used_) {
    if (!field.type.is_valid()) refuse("the field {} has an unknown type", field.name);
  }
}

void PointLayout::read_binary(std::string_view bytes, std::size_t count,
                              CloudBuilder& cloud) const {
  if (count == 0) return;
  for (const PointField& field : used_) {
    const std::size_t first_end = field.offset + field.type.size;
    if (field.stride < field.type.size) refuse("the field {} overlaps the next point", field.name);
    if (first_end > bytes.size() || (bytes.size() - first_end) / field.stride < count - 1) {
      refuse("the data is cut off: {} bytes are too few for {} points", bytes.size(), count);
    }
  }
  cloud.reserve(count);
  std::array<double, 4> values{};
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < used_.size(); ++k) {
      values[k] = used_[k].type.load(bytes.data() + used_[k].offset + i * used_[k].stride, order_);
    }
    add_values(values, used_.size() == 4, cloud);
  }
}

void PointLayout::read_text(std::string_view text, std::size_t count, std::size_t words,
                            CloudBuilder& cloud) const {
  cloud.reserve(std::min(count, text.size() / 2));
  std::vector<std::string_view> row;
  std::array<double, 4> values{};
  for (std::size_t i = 0; i < count;) {
    if (text.empty()) refuse("the data is cut off after {} of {} points", i, count);
    row.clear();
    for (std::string_view line = trimmed(take_line(text)); !line.empty() && row.size() <= words;) {
      row.push_back(take_word(line));
    }
    if (row.empty()) continue;
    ++i;
    if (row.size() != words) refuse("point {} does not have the header's {} values", i, words);
    for (std::size_t k = 0; k < used_.size(); ++k) {
      const std::optional<double> value = parse_number(row[used_[k].offset]);
      if (!value) refuse("point {}: {} is not a number", i, excerpt(row[used_[k].offset]));
      values[k] = *value;
    }
    add_values(values, used_.size() == 4, cloud);
  }
}

}  // namespace retrace::formats
