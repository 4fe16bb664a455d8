#include "retrace/formats/cloud_file.hpp"

#include "retrace/formats/clouds/pcd.hpp"
#include "retrace/formats/clouds/ply.hpp"
#include "retrace/formats/clouds/point_layout.hpp"
#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/ros/decode.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

/// Four floats a point: x, y, z and reflectance.
CloudBuilder parse_kitti_scan(std::string_view bytes) {
  constexpr std::size_t kPointBytes = 16;
  if (bytes.size() % kPointBytes != 0) {
    refuse("is cut off, or is no KITTI scan: {} bytes are not a multiple of 16", bytes.size());
  }
  CloudBuilder::check_count(bytes.size() / kPointBytes);
  const PointLayout layout({{.name = "x", .offset = 0, .stride = kPointBytes},
                            {.name = "y", .offset = 4, .stride = kPointBytes},
                            {.name = "z", .offset = 8, .stride = kPointBytes}});
  CloudBuilder cloud;
  layout.read_binary(bytes, bytes.size() / kPointBytes, cloud);
  return cloud;
}

}  // namespace

bool is_cloud_file(const std::filesystem::path& path) {
  return is_one_of(lowercase(path.extension().native()), {".pcd", ".ply", ".bin", ".cdr"});
}

PointCloud read_cloud(const std::filesystem::path& path, double stamp) {
  // A KITTI scan has no header, so its first bytes can look like any signature.
  const std::string bytes = read_bytes(path, limits::kBlockBytes, ByteStream::Unpack::no);
  const std::string extension = lowercase(path.extension().native());
  return at_place(path.native(), [&] {
    if (bytes.empty()) refuse("is empty");
    if (extension == ".cdr") return ros::decode_cloud({bytes, ros::Encoding::cdr}).cloud;
    if (extension == ".bin") return parse_kitti_scan(bytes).finish(stamp);
    return (extension == ".ply" ? parse_ply(bytes) : parse_pcd(bytes)).finish(stamp);
  });
}

}  // namespace retrace::formats
