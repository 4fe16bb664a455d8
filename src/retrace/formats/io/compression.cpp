#include "retrace/formats/io/compression.hpp"

#include <bzlib.h>
#include <lz4frame.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>

#include "retrace/formats/io/refuse.hpp"

namespace retrace::formats {
namespace {

class Gzip final : public Decompressor {
 public:
  Gzip() {
    constexpr int kGzipWrapper = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() override { inflateEnd(&stream_); }

  Step step(std::string_view input, std::span<char> output) override {
    stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
    stream_.avail_in = static_cast<uInt>(input.size());
    stream_.next_out = reinterpret_cast<Bytef*>(output.data());
    stream_.avail_out = static_cast<uInt>(output.size());
    const int status = inflate(&stream_, Z_NO_FLUSH);
    return {.consumed = input.size() - stream_.avail_in,
            .produced = output.size() - stream_.avail_out,
            .ended = status == Z_STREAM_END,
            .damaged = status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR};
  }

 private:
  z_stream stream_{};
};

class Bzip2 final : public Decompressor {
 public:
  Bzip2() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

  Step step(std::string_view input, std::span<char> output) override {
    stream_.next_in = const_cast<char*>(input.data());
    stream_.avail_in = static_cast<unsigned>(input.size());
    stream_.next_out = output.data();
    stream_.avail_out = static_cast<unsigned>(output.size());
    const int status = BZ2_bzDecompress(&stream_);
    return {.consumed = input.size() - stream_.avail_in,
            .produced = output.size() - stream_.avail_out,
            .ended = status == BZ_STREAM_END,
            .damaged = status < 0};
  }

 private:
  bz_stream stream_{};
};

class Zstd final : public Decompressor {
 public:
  Zstd() : context_(ZSTD_createDCtx()) {
    if (context_ == nullptr) throw std::bad_alloc();
  }
  ~Zstd() override { ZSTD_freeDCtx(context_); }

  Step step(std::string_view input, std::span<char> output) override {
    ZSTD_inBuffer in{.src = input.data(), .size = input.size(), .pos = 0};
    ZSTD_outBuffer out{.dst = output.data(), .size = output.size(), .pos = 0};
    const std::size_t status = ZSTD_decompressStream(context_, &out, &in);
    return {.consumed = in.pos,
            .produced = out.pos,
            .ended = status == 0,
            .damaged = ZSTD_isError(status) != 0};
  }

 private:
  ZSTD_DCtx* context_;
};

class Lz4 final : public Decompressor {
 public:
  Lz4() {
    if (LZ4F_isError(LZ4F_createDecompressionContext(&context_, LZ4F_VERSION)) != 0) {
      throw std::bad_alloc();
    }
  }
  ~Lz4() override { LZ4F_freeDecompressionContext(context_); }

  Step step(std::string_view input, std::span<char> output) override {
    Step step{.consumed = input.size(), .produced = output.size()};
    const std::size_t status = LZ4F_decompress(context_, output.data(), &step.produced,
                                               input.data(), &step.consumed, nullptr);
    step.ended = status == 0;
    step.damaged = LZ4F_isError(status) != 0;
    return step;
  }

 private:
  LZ4F_dctx* context_ = nullptr;
};

}  // namespace

std::optional<Codec> codec_of(std::string_view bytes) {
  if (bytes.starts_with("\x1f\x8b")) return Codec::gzip;
  if (bytes.starts_with("BZh")) return Codec::bzip2;
  if (bytes.starts_with("\x28\xb5\x2f\xfd")) return Codec::zstd;
  if (bytes.starts_with("\x04\x22\x4d\x18")) return Codec::lz4;
  return std::nullopt;
}

std::unique_ptr<Decompressor> Decompressor::create(Codec codec) {
  if (codec == Codec::gzip) return std::make_unique<Gzip>();
  if (codec == Codec::bzip2) return std::make_unique<Bzip2>();
  if (codec == Codec::zstd) return std::make_unique<Zstd>();
  return std::make_unique<Lz4>();
}

std::string decompress(Codec codec, std::string_view input, std::size_t most, Ending ending) {
  std::string output;
  std::size_t filled = 0;
  std::unique_ptr<Decompressor> frame;
  while (frame || !input.empty()) {
    if (!frame) frame = Decompressor::create(codec);
    if (filled == output.size()) {
      output.resize(std::min(most + 1, std::max(2 * filled, 4 * input.size() + 64)));
    }
    const Decompressor::Step step = frame->step(input, std::span(output).subspan(filled));
    const bool stuck = !step.ended && step.consumed == 0 && step.produced == 0;
    if (stuck && ending == Ending::cut_off) break;
    if (step.damaged || stuck) refuse("the compressed data is damaged");
    input.remove_prefix(step.consumed);
    filled += step.produced;
    if (filled > most) refuse("the compressed data holds more than {} bytes", most);
    if (step.ended) frame.reset();
  }
  output.resize(filled);
  return output;
}

}  // namespace retrace::formats
