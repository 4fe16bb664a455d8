#pragma once

#include "retrace/navigation/perception/perception.hpp"

namespace retrace::navigation {

/// Between the vertices of a camera's teach, m.
inline constexpr double kStereoVertexSpacing = 0.6;

/// Throws InputError in a build without OpenCV.
std::unique_ptr<Perception> make_stereo_perception(const Map& map, const Robot& robot,
                                                   const NavigationOptions& options);

}  // namespace retrace::navigation
