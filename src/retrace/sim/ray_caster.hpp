#pragma once

#include <memory>
#include <span>

#include "retrace/sim/mesh.hpp"

namespace retrace::sim {

struct Ray {
  Point3f origin;     ///< From the mesh's origin
  Point3f direction;  ///< Of unit length
  float range = 0;
  Point3f normal;  ///< Of what it hit, of any length and either side
  Material material = Material::ground;
};

/// Casts rays at a mesh with Embree.
class RayCaster {
 public:
  /// False in a build without Embree, where the constructor throws InputError.
  static bool is_available();

  explicit RayCaster(const Mesh& mesh);

  /// Shortens each ray to its first hit. Neighbouring rays should be nearly parallel.
  void cast(std::span<Ray> rays) const;

 private:
  struct Scene;
  std::shared_ptr<const Scene> scene_;
};

}  // namespace retrace::sim
