#pragma once

#include <cstddef>

// Bounds on input, well above real use. Each is checked before the memory is allocated.
// docs/formats.md lists them for users.

namespace retrace::limits {

inline constexpr std::size_t kMebibyte = std::size_t{1} << 20;

inline constexpr std::size_t kScanPoints = 10'000'000;
inline constexpr std::size_t kSensors = 64;  ///< Further ones
inline constexpr std::size_t kLaserBeams = 100'000;
inline constexpr std::size_t kImageSide = 8192;  ///< Of a camera's image
inline constexpr std::size_t kPointFields = 1024;
inline constexpr std::size_t kLineBytes = 64 * kMebibyte;
/// One message, bag chunk, cloud file or image, compressed or not.
inline constexpr std::size_t kBlockBytes = 512 * kMebibyte;
inline constexpr std::size_t kUnpackRatio = 2000;  ///< Of a database that must be unpacked to disk
inline constexpr std::size_t kTableBytes = 256 * kMebibyte;
inline constexpr std::size_t kTableCells = 30'000'000;
inline constexpr std::size_t kDocumentBytes = 64 * kMebibyte;  ///< GPX and JSON
inline constexpr std::size_t kYamlBytes = 4 * kMebibyte;
inline constexpr std::size_t kYamlNodes = 500'000;
inline constexpr int kNesting = 64;
inline constexpr std::size_t kRoutePoints = 2'000'000;
inline constexpr double kRouteMetres = 200e3;
inline constexpr double kCoordinateMetres = 1e8;
inline constexpr double kSeconds = 1e11;  ///< Of a stamp; more must be milliseconds or less
inline constexpr std::size_t kGridCells = 400'000'000;
inline constexpr std::size_t kBagTopics = 10'000;  ///< And as many tf frames
inline constexpr std::size_t kNameBytes = 1024;    ///< Of a topic, a type or a frame

}  // namespace retrace::limits
