#pragma once

namespace retrace {

class Settings;

struct LidarOptions {};

inline void declare(Settings& /*settings*/, LidarOptions& /*options*/) {}

}  // namespace retrace
