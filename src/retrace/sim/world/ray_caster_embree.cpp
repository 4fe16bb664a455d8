#if RETRACE_EMBREE_MAJOR == 3
#include <embree3/rtcore.h>
#else
#include <embree4/rtcore.h>
#endif

#include <algorithm>
#include <cstring>

#include "retrace/core/error.hpp"
#include "retrace/sim/ray_caster.hpp"

namespace retrace::sim {
namespace {

constexpr std::size_t kPacketSize = 16;

RTCDevice embree_device() {
  // One thread, so that the hierarchy and with it every range is the same on each run.
  static const std::unique_ptr<RTCDeviceTy, void (*)(RTCDevice)> device(rtcNewDevice("threads=1"),
                                                                        rtcReleaseDevice);
  if (!device) throw JobError("Embree does not support this processor");
  return device.get();
}

template <typename Item>
void fill_buffer(RTCGeometry geometry, RTCBufferType type, RTCFormat format,
                 const std::vector<Item>& items) {
  void* buffer = rtcSetNewGeometryBuffer(geometry, type, 0, format, sizeof(Item), items.size());
  if (buffer == nullptr) throw JobError("the simulated world does not fit in memory");
  std::memcpy(buffer, items.data(), items.size() * sizeof(Item));
}

void intersect(const int* valid, RTCScene scene, RTCRayHit16& packet) {
#if RETRACE_EMBREE_MAJOR == 3
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  rtcIntersect16(valid, scene, &context, &packet);
#else
  RTCIntersectArguments arguments;
  rtcInitIntersectArguments(&arguments);
  arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
  rtcIntersect16(valid, scene, &packet, &arguments);
#endif
}

}  // namespace

struct RayCaster::Scene {
  std::unique_ptr<RTCSceneTy, void (*)(RTCScene)> handle{rtcNewScene(embree_device()),
                                                         rtcReleaseScene};
  std::vector<Material> materials;
};

bool RayCaster::is_available() { return true; }

RayCaster::RayCaster(const Mesh& mesh)
    : scene_(std::make_shared<Scene>(Scene{.materials = mesh.materials})) {
  if (!mesh.triangles.empty()) {
    const std::unique_ptr<RTCGeometryTy, void (*)(RTCGeometry)> geometry(
        rtcNewGeometry(embree_device(), RTC_GEOMETRY_TYPE_TRIANGLE), rtcReleaseGeometry);
    fill_buffer(geometry.get(), RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, mesh.vertices);
    fill_buffer(geometry.get(), RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, mesh.triangles);
    rtcCommitGeometry(geometry.get());
    rtcAttachGeometry(scene_->handle.get(), geometry.get());
  }
  rtcCommitScene(scene_->handle.get());
  if (rtcGetDeviceError(embree_device()) != RTC_ERROR_NONE) {
    throw JobError("Embree could not build the simulated world");
  }
}

void RayCaster::cast(std::span<Ray> rays) const {
  for (std::size_t first = 0; first < rays.size(); first += kPacketSize) {
    const std::span<Ray> batch = rays.subspan(first, std::min(kPacketSize, rays.size() - first));
    alignas(64) std::array<int, kPacketSize> valid{};
    RTCRayHit16 packet{};
    for (std::size_t i = 0; i < batch.size(); ++i) {
      valid[i] = -1;
      packet.ray.org_x[i] = batch[i].origin.x;
      packet.ray.org_y[i] = batch[i].origin.y;
      packet.ray.org_z[i] = batch[i].origin.z;
      packet.ray.dir_x[i] = batch[i].direction.x;
      packet.ray.dir_y[i] = batch[i].direction.y;
      packet.ray.dir_z[i] = batch[i].direction.z;
      packet.ray.tfar[i] = batch[i].range;
      packet.ray.mask[i] = ~0U;
      packet.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
    }
    intersect(valid.data(), scene_->handle.get(), packet);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (packet.hit.geomID[i] == RTC_INVALID_GEOMETRY_ID) continue;
      batch[i].range = packet.ray.tfar[i];
      batch[i].normal = {packet.hit.Ng_x[i], packet.hit.Ng_y[i], packet.hit.Ng_z[i]};
      batch[i].material = scene_->materials[packet.hit.primID[i]];
    }
  }
}

}  // namespace retrace::sim
