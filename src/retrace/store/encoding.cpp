#include "retrace/store/encoding.hpp"

#include <zstd.h>

#include <bit>
#include <memory>

#include "retrace/core/error.hpp"

namespace retrace {
namespace {

constexpr double kStepsPerCell = 128;
constexpr double kTerrainStep = 0.01;
constexpr std::size_t kLargestBlob = std::size_t{64} << 20;
constexpr std::int64_t kLargestInteger = std::int64_t{1} << 31;

void require_intact(bool condition, const char* cause) {
  if (!condition) throw InputError(cause);
}

class BlobWriter {
 public:
  void real(double value) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    for (int shift = 0; shift < 64; shift += 8) bytes_ += static_cast<char>(bits >> shift);
  }

  /// Zigzag, then seven bits to a byte.
  void integer(std::int64_t value) {
    auto bits = static_cast<std::uint64_t>(value < 0 ? -2 * value - 1 : 2 * value);
    for (; bits >= 0x80; bits >>= 7) bytes_ += static_cast<char>(bits | 0x80);
    bytes_ += static_cast<char>(bits);
  }

  /// One field of every item, in units of `step`, each as its difference from the one before.
  template <typename Item>
  void column(const std::vector<Item>& items, float Item::* field, double step) {
    std::int64_t last = 0;
    for (const Item& item : items) {
      const std::int64_t value = std::llround(item.*field / step);
      integer(value - last);
      last = value;
    }
  }

  std::string compressed() const {
    const std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(),
                                                                          ZSTD_freeCCtx);
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
    std::string frame(ZSTD_compressBound(bytes_.size()), '\0');
    const std::size_t size =
        ZSTD_compress2(context.get(), frame.data(), frame.size(), bytes_.data(), bytes_.size());
    if (ZSTD_isError(size) != 0) throw JobError(ZSTD_getErrorName(size));
    frame.resize(size);
    return frame;
  }

 private:
  std::string bytes_;
};

class BlobReader {
 public:
  explicit BlobReader(std::string_view frame) {
    const auto size = ZSTD_getFrameContentSize(frame.data(), frame.size());
    require_intact(size <= kLargestBlob, "its header is wrong");
    bytes_.resize(size);
    require_intact(ZSTD_decompress(bytes_.data(), size, frame.data(), frame.size()) == size,
                   "it fails its checksum");
  }

  double real() {
    std::uint64_t bits = 0;
    for (int shift = 0; shift < 64; shift += 8) bits |= byte() << shift;
    const auto value = std::bit_cast<double>(bits);
    require_intact(std::isfinite(value), "a number is not finite");
    return value;
  }

  std::int64_t integer() {
    std::uint64_t bits = 0;
    for (int shift = 0;; shift += 7) {
      require_intact(shift < 35, "a number is too large");
      const std::uint64_t next = byte();
      bits |= (next & 0x7f) << shift;
      if (next < 0x80) break;
    }
    const auto half = static_cast<std::int64_t>(bits / 2);
    return bits % 2 == 0 ? half : -half - 1;
  }

  /// A number of items, checked against the bytes that are left to hold them.
  std::size_t count(std::int64_t items, std::size_t least_bytes_each) const {
    require_intact(items >= 0 && static_cast<std::size_t>(items) <=
                                     (bytes_.size() - position_) / least_bytes_each,
                   "it is cut short");
    return static_cast<std::size_t>(items);
  }

  template <typename Item>
  void column(std::vector<Item>& items, float Item::* field, double step) {
    std::int64_t value = 0;
    for (Item& item : items) {
      value += integer();
      require_intact(std::abs(value) < kLargestInteger, "a number is too large");
      item.*field = static_cast<float>(static_cast<double>(value) * step);
    }
  }

 private:
  std::uint64_t byte() {
    require_intact(position_ < bytes_.size(), "it is cut short");
    return static_cast<unsigned char>(bytes_[position_++]);
  }

  std::string bytes_;
  std::size_t position_ = 0;
};

bool is_cell_size(double cell) { return cell >= 0.01 && cell <= 10; }

}  // namespace

std::string encode_poses(const std::vector<Pose3>& poses) {
  BlobWriter writer;
  writer.integer(std::ssize(poses));
  for (const auto& [p, q] : poses) {
    for (const double value : {p.x, p.y, p.z, q.x, q.y, q.z, q.w}) writer.real(value);
  }
  return writer.compressed();
}

std::vector<Pose3> decode_poses(std::string_view blob) {
  BlobReader reader(blob);
  std::vector<Pose3> poses(reader.count(reader.integer(), 7 * sizeof(double)));
  require_intact(!poses.empty(), "it holds no pose");
  for (auto& [p, q] : poses) {
    for (double* value : {&p.x, &p.y, &p.z, &q.x, &q.y, &q.z, &q.w}) *value = reader.real();
    require_intact(std::abs(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w - 1) < 1e-6,
                   "a rotation is not of unit length");
  }
  return poses;
}

std::string encode_covariance(const Covariance& covariance) {
  BlobWriter writer;
  for (const double value : covariance) writer.real(value);
  return writer.compressed();
}

Covariance decode_covariance(std::string_view blob) {
  BlobReader reader(blob);
  Covariance covariance{};
  for (double& value : covariance) value = reader.real();
  return covariance;
}

std::string encode_submap(const Submap& submap) {
  BlobWriter writer;
  writer.real(submap.cell);
  writer.integer(std::ssize(submap.points));
  for (const auto axis : {&Point3f::x, &Point3f::y, &Point3f::z}) {
    writer.column(submap.points, axis, submap.cell / kStepsPerCell);
  }
  const Terrain& terrain = submap.terrain;
  writer.real(terrain.cell);
  writer.integer(terrain.side);
  for (const auto height : {&TerrainCell::ground, &TerrainCell::bottom, &TerrainCell::top}) {
    writer.column(terrain.cells, height, kTerrainStep);
  }
  for (const TerrainCell& cell : terrain.cells) writer.integer(static_cast<int>(cell.footing));
  return writer.compressed();
}

Submap decode_submap(std::string_view blob) {
  BlobReader reader(blob);
  Submap submap{.cell = reader.real()};
  require_intact(is_cell_size(submap.cell), "its cell size is impossible");
  submap.points.resize(reader.count(reader.integer(), 3));
  for (const auto axis : {&Point3f::x, &Point3f::y, &Point3f::z}) {
    reader.column(submap.points, axis, submap.cell / kStepsPerCell);
  }
  Terrain& terrain = submap.terrain;
  terrain.cell = reader.real();
  terrain.side = static_cast<int>(reader.count(reader.integer(), 1));
  require_intact(terrain.side == 0 || is_cell_size(terrain.cell), "its cell size is impossible");
  terrain.cells.resize(reader.count(std::int64_t{terrain.side} * terrain.side, 4));
  for (const auto height : {&TerrainCell::ground, &TerrainCell::bottom, &TerrainCell::top}) {
    reader.column(terrain.cells, height, kTerrainStep);
  }
  for (TerrainCell& cell : terrain.cells) {
    const std::int64_t footing = reader.integer();
    require_intact(footing >= 0 && footing <= static_cast<int>(Footing::steep),
                   "it holds an unknown kind of ground");
    cell.footing = static_cast<Footing>(footing);
  }
  return submap;
}

}  // namespace retrace
