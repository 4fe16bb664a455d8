#include "retrace/formats/grids/bmp.hpp"

#include "retrace/formats/io/byte_reader.hpp"

namespace retrace::formats {
namespace {

enum class Packing : std::uint32_t { plain = 0, runs_of_bytes = 1, masks = 3 };

struct BmpHeader {
  std::uint32_t pixels_at = 0;
  std::int64_t width = 0;
  std::int64_t height = 0;  ///< Negative where the top row comes first
  unsigned bits = 0;
  Packing packing = Packing::plain;
  bool has_alpha = false;
  std::array<std::uint8_t, 256> palette{};
};

std::uint8_t grey_of(std::string_view colour) {
  const auto channel = [colour](std::size_t i) { return static_cast<std::uint8_t>(colour[i]); };
  return static_cast<std::uint8_t>((channel(0) + channel(1) + channel(2) + 1) / 3);
}

BmpHeader read_bmp_header(std::string_view bytes) {
  constexpr std::uint32_t kLeastHeader = 40;
  constexpr std::uint32_t kHeaderWithAlpha = 56;
  ByteReader input(bytes);
  input.bytes(10);
  BmpHeader header{.pixels_at = input.number<std::uint32_t>()};
  const auto size = input.number<std::uint32_t>();
  if (size < kLeastHeader) refuse("the BMP is of the OS/2 kind; save it as a PNG");
  header.width = input.number<std::int32_t>();
  header.height = input.number<std::int32_t>();
  input.bytes(2);
  header.bits = input.number<std::uint16_t>();
  header.packing = Packing{input.number<std::uint32_t>()};
  input.bytes(12);
  const auto colours = input.number<std::uint32_t>();
  input.bytes(4);
  const std::string_view masks = input.bytes(size - kLeastHeader);
  header.has_alpha = header.packing == Packing::masks && size >= kHeaderWithAlpha &&
                     load_number<std::uint32_t>(&masks[12]) == 0xff000000;

  const unsigned bits = header.bits;
  const bool is_known = (header.packing == Packing::plain &&
                         (bits == 1 || bits == 4 || bits == 8 || bits == 24 || bits == 32)) ||
                        (header.packing == Packing::runs_of_bytes && bits == 8) ||
                        (header.packing == Packing::masks && bits == 32);
  if (!is_known) refuse("the BMP packs its {}-bit pixels in a rare way; save it as a PNG", bits);
  for (unsigned i = 0; bits <= 8 && i < 1U << bits && (colours == 0 || i < colours); ++i) {
    header.palette.at(i) = grey_of(input.bytes(4));
  }
  return header;
}

void read_rows(ByteReader input, const BmpHeader& header, GreyImage& image) {
  const auto width = static_cast<std::size_t>(image.width);
  const unsigned bits = header.bits;
  for (int y = 0; y < image.height; ++y) {
    const std::string_view row = input.bytes((width * bits + 31) / 32 * 4);
    for (std::size_t bit = 0; bit < width * bits; bit += bits) {
      const std::string_view pixel = row.substr(bit / 8);
      if (bits > 8) {
        image.grey.push_back(grey_of(pixel));
        if (header.has_alpha) image.alpha.push_back(static_cast<std::uint8_t>(pixel[3]));
      } else {
        const unsigned shifted = static_cast<std::uint8_t>(pixel[0]) >> (8 - bits - bit % 8);
        image.grey.push_back(header.palette.at(shifted % (1U << bits)));
      }
    }
  }
}

void read_runs(ByteReader input, const BmpHeader& header, GreyImage& image) {
  constexpr std::uint8_t kEndOfRow = 0;
  constexpr std::uint8_t kEndOfImage = 1;
  constexpr std::uint8_t kJump = 2;
  const auto width = static_cast<std::size_t>(image.width);
  for (std::size_t end = width; end <= width * static_cast<std::size_t>(image.height);) {
    const auto count = input.number<std::uint8_t>();
    const auto value = input.number<std::uint8_t>();
    if (count > 0) {
      image.grey.insert(image.grey.end(), count, header.palette.at(value));
    } else if (value == kJump) {
      refuse("the BMP leaves pixels out; save it as a PNG");
    } else if (value == kEndOfRow || value == kEndOfImage) {
      if (image.grey.size() < end) refuse("the image is cut off");
      image.grey.resize(end);  // Some writers pad their rows
      end += width;
    } else {
      for (const unsigned char index : input.bytes(value))
        image.grey.push_back(header.palette.at(index));
      input.bytes(value % 2);
    }
    if (image.grey.size() > end + 3) refuse("the BMP is damaged: a row is too long");
  }
}

void turn_over(std::vector<std::uint8_t>& pixels, std::ptrdiff_t width) {
  std::ranges::reverse(pixels);
  for (auto row = pixels.begin(); row != pixels.end(); row += width) std::reverse(row, row + width);
}

}  // namespace

GreyImage parse_bmp(std::string_view bytes) {
  const BmpHeader header = read_bmp_header(bytes);
  GreyImage image = empty_image(std::max<std::int64_t>(header.width, 0), std::abs(header.height));
  ByteReader pixels(bytes);
  pixels.bytes(header.pixels_at);
  if (header.packing == Packing::runs_of_bytes) {
    read_runs(pixels, header, image);
  } else {
    read_rows(pixels, header, image);
  }
  if (header.height > 0) {
    turn_over(image.grey, image.width);
    turn_over(image.alpha, image.width);
  }
  return image;
}

}  // namespace retrace::formats
