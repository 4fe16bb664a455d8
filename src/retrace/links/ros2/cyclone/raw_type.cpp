#include "retrace/links/ros2/cyclone/raw_type.hpp"

#include <dds/dds.h>
#include <dds/ddsi/ddsi_serdata.h>
#include <dds/ddsi/q_radmin.h>

#include <cstring>
#include <span>

#include "retrace/formats/limits.hpp"
#include "retrace/links/ros2/wire/clock.hpp"

namespace retrace::ros2 {
namespace {

struct RawSample : ddsi_serdata {
  std::string bytes;  ///< Padded to four, since Cyclone reads that far
  double arrival = 0;
};

const RawSample& raw(const ddsi_serdata* sample) { return *static_cast<const RawSample*>(sample); }

RawSample* new_sample(const ddsi_sertype* type, ddsi_serdata_kind kind, std::size_t size) {
  auto* sample = new RawSample{};
  ddsi_serdata_init(sample, type, kind);
  sample->hash = type->serdata_basehash;
  sample->bytes.resize((size + 3) / 4 * 4);
  sample->arrival = steady_seconds();
  return sample;
}

ddsi_serdata* from_fragments(const ddsi_sertype* type, ddsi_serdata_kind kind,
                             const nn_rdata* fragment, std::size_t size) {
  if (size > limits::kBlockBytes) return nullptr;
  RawSample* sample = new_sample(type, kind, size);
  for (; fragment != nullptr; fragment = fragment->nextfrag) {
    const std::size_t end = std::min<std::size_t>(fragment->maxp1, size);
    if (fragment->min >= end) continue;
    std::memcpy(sample->bytes.data() + fragment->min,
                NN_RMSG_PAYLOADOFF(fragment->rmsg, NN_RDATA_PAYLOAD_OFF(fragment)),
                end - fragment->min);
  }
  return sample;
}

ddsi_serdata* from_pieces(const ddsi_sertype* type, ddsi_serdata_kind kind,
                          ddsrt_msg_iovlen_t count, const ddsrt_iovec_t* pieces, std::size_t size) {
  RawSample* sample = new_sample(type, kind, size);
  std::size_t filled = 0;
  for (const ddsrt_iovec_t& piece : std::span(pieces, count)) {
    const std::size_t length = std::min(piece.iov_len, size - filled);
    std::memcpy(sample->bytes.data() + filled, piece.iov_base, length);
    filled += length;
  }
  return sample;
}

ddsi_serdata* from_view(const ddsi_sertype* type, ddsi_serdata_kind kind, const void* view) {
  const auto bytes = kind == SDK_DATA ? *static_cast<const std::string_view*>(view) : "";
  RawSample* sample = new_sample(type, kind, bytes.size());
  bytes.copy(sample->bytes.data(), bytes.size());
  return sample;
}

constexpr ddsi_serdata_ops kSampleOperations{
    .eqkey = [](const ddsi_serdata*, const ddsi_serdata*) { return true; },
    .get_size =
        [](const ddsi_serdata* sample) { return static_cast<uint32_t>(raw(sample).bytes.size()); },
    .from_ser = from_fragments,
    .from_ser_iov = from_pieces,
    .from_keyhash = [](const ddsi_sertype* type, const ddsi_keyhash*) -> ddsi_serdata* {
      return new_sample(type, SDK_KEY, 0);
    },
    .from_sample = from_view,
    .to_ser = [](const ddsi_serdata* sample, size_t offset, size_t size,
                 void* out) { std::memcpy(out, raw(sample).bytes.data() + offset, size); },
    .to_ser_ref =
        [](const ddsi_serdata* sample, size_t offset, size_t size, ddsrt_iovec_t* piece) {
          *piece = {const_cast<char*>(raw(sample).bytes.data()) + offset, size};
          return ddsi_serdata_ref(sample);
        },
    .to_ser_unref = [](ddsi_serdata* sample, const ddsrt_iovec_t*) { ddsi_serdata_unref(sample); },
    .to_sample = [](const ddsi_serdata*, void*, void**, void*) { return false; },
    .to_untyped = [](const ddsi_serdata* sample) -> ddsi_serdata* {
      RawSample* key = new_sample(sample->type, SDK_KEY, 0);
      key->type = nullptr;
      return key;
    },
    .untyped_to_sample = [](const ddsi_sertype*, const ddsi_serdata*, void*, void**,
                            void*) { return true; },
    .free = [](ddsi_serdata* sample) { delete static_cast<RawSample*>(sample); },
    .print = [](const ddsi_sertype*, const ddsi_serdata*, char* text, size_t) -> size_t {
      *text = '\0';
      return 0;
    },
    .get_keyhash = [](const ddsi_serdata*, ddsi_keyhash* hash, bool) { *hash = {}; }};

// Samples are only ever taken as bytes, so Cyclone never holds one that it must clear or free.
constexpr ddsi_sertype_ops kTypeOperations{
    .version = ddsi_sertype_v0,
    .free = delete_raw_type,
    .zero_samples = [](const ddsi_sertype*, void*, size_t) {},
    .realloc_samples = [](void**, const ddsi_sertype*, void*, size_t, size_t) {},
    .free_samples = [](const ddsi_sertype*, void**, size_t, dds_free_op_t) {},
    .equal = [](const ddsi_sertype*, const ddsi_sertype*) { return true; },
    .hash = [](const ddsi_sertype*) -> uint32_t { return 0; }};

}  // namespace

ddsi_sertype* new_raw_type(const std::string& dds_name) {
  auto* type = new ddsi_sertype{};
  ddsi_sertype_init_flags(type, dds_name.c_str(), &kTypeOperations, &kSampleOperations,
                          DDSI_SERTYPE_FLAG_TOPICKIND_NO_KEY);
  type->allowed_data_representation = DDS_DATA_REPRESENTATION_FLAG_XCDR1;
  return type;
}

void delete_raw_type(ddsi_sertype* type) {
  ddsi_sertype_fini(type);
  delete type;
}

Message message_of(const ddsi_serdata& sample) {
  return {.bytes = raw(&sample).bytes, .arrival = raw(&sample).arrival};
}

}  // namespace retrace::ros2
