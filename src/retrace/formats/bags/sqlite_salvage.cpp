#include "retrace/formats/bags/sqlite_salvage.hpp"

#include "retrace/formats/limits.hpp"

// The layouts and formulas are those of SQLite's "Database File Format".

namespace retrace::formats {
namespace {

constexpr char kTableLeaf = 0x0d;
constexpr std::size_t kLeafHeaderBytes = 8;

std::uint64_t take_varint(ByteReader& input) {
  std::uint64_t value = 0;
  for (int i = 0; i < 8; ++i) {
    const auto byte = input.number<std::uint8_t>();
    value = value << 7 | (byte & 0x7f);
    if (byte < 0x80) return value;
  }
  return value << 8 | input.number<std::uint8_t>();
}

/// Ids and times are never negative.
std::int64_t take_integer(ByteReader& body, std::uint64_t serial_type) {
  if (serial_type == 8 || serial_type == 9) return serial_type == 9 ? 1 : 0;
  if (serial_type < 1 || serial_type > 6) refuse("not an integer");
  std::uint64_t value = 0;
  for (const char byte : body.bytes(serial_type <= 4 ? serial_type : 2 * serial_type - 4)) {
    value = value << 8 | static_cast<unsigned char>(byte);
  }
  return static_cast<std::int64_t>(value);
}

/// Throws InputError for a row of any other table than `messages`.
SqliteSalvage::Row row_of_record(std::int64_t id, std::string_view record) {
  ByteReader header(record);
  ByteReader body(record);
  body.bytes(take_varint(header));
  if (take_varint(header) != 0) refuse("no id first");
  const std::int64_t topic_id = take_integer(body, take_varint(header));
  const std::int64_t timestamp = take_integer(body, take_varint(header));
  if (take_varint(header) != 12 + 2 * body.rest().size()) refuse("no blob last");
  return {.id = id, .topic_id = topic_id, .timestamp = timestamp, .data = body.rest()};
}

}  // namespace

SqliteSalvage::SqliteSalvage(const std::filesystem::path& path) : file_(path, std::ios::binary) {
  std::array<char, 21> header{};
  file_.read(header.data(), header.size());
  const auto stated_size = load_number<std::uint16_t>(&header[16], std::endian::big);
  page_size_ = std::max<std::size_t>(512, stated_size == 1 ? 65536 : stated_size);
  usable_size_ = page_size_ - load_number<std::uint8_t>(&header[20]);
  unread_bytes_ = 2 * file_size(path);
}

bool SqliteSalvage::read_page(std::uint64_t number, std::string& page) {
  if (number == 0 || unread_bytes_ < page_size_) return false;
  unread_bytes_ -= page_size_;
  page.resize(usable_size_);
  file_.clear();
  file_.seekg(static_cast<std::streamoff>((number - 1) * page_size_));
  return file_.read(page.data(), std::ssize(page)).good();
}

/// What does not fit in its cell goes on in a chain of overflow pages.
void SqliteSalvage::read_payload(ByteReader cell, std::uint64_t size) {
  if (size > limits::kBlockBytes) refuse("too large");
  const std::size_t most_local = usable_size_ - 35;
  const std::size_t least_local = (usable_size_ - 12) * 32 / 255 - 23;
  const std::size_t filling = least_local + (size - least_local) % (usable_size_ - 4);
  payload_ = cell.bytes(size <= most_local ? size : filling <= most_local ? filling : least_local);
  std::string overflow;
  for (std::uint32_t next = payload_.size() < size ? cell.number<std::uint32_t>() : 0;
       payload_.size() < size;) {
    if (!read_page(next, overflow)) refuse("cut off");
    next = load_number<std::uint32_t>(overflow.data(), std::endian::big);
    payload_.append(overflow, sizeof(next), size - payload_.size());
  }
}

std::optional<SqliteSalvage::Row> SqliteSalvage::read_cell(std::size_t index,
                                                           std::int64_t last_id) {
  ByteReader pointers(page_, std::endian::big);
  pointers.bytes(kLeafHeaderBytes + 2 * index);
  ByteReader cell(page_, std::endian::big);
  cell.bytes(pointers.number<std::uint16_t>());
  const std::uint64_t size = take_varint(cell);
  const auto id = static_cast<std::int64_t>(take_varint(cell));
  if (id <= last_id) return std::nullopt;
  read_payload(cell, size);
  return row_of_record(id, payload_);
}

std::optional<SqliteSalvage::Row> SqliteSalvage::next_after(std::int64_t last_id) {
  while (true) {
    while (next_cell_ == cells_) {
      if (!read_page(++page_number_, page_)) return std::nullopt;
      const std::size_t stated = load_number<std::uint16_t>(&page_[3], std::endian::big);
      cells_ = page_[0] == kTableLeaf ? std::min(stated, usable_size_ / 2) : 0;
      next_cell_ = 0;
    }
    try {
      if (std::optional<Row> row = read_cell(next_cell_++, last_id)) return row;
    } catch (const InputError&) {
      continue;  // It is of another table, or its end is lost
    }
  }
}

}  // namespace retrace::formats
