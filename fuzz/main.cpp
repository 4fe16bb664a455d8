// libFuzzer passes over arguments that start with two dashes:
//   fuzzer --list                    the targets
//   fuzzer --seed=FOLDER             writes each target's first inputs to FOLDER/<target>
//   fuzzer --target=NAME [CORPUS]    fuzzes one, or replays the files given

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "retrace/core/error.hpp"
#include "support/scratch.hpp"
#include "targets.hpp"

namespace {

using retrace::fuzz::Target;

const Target* chosen_target = nullptr;
const retrace::testing::Scratch scratch;

void write_seeds(const std::filesystem::path& folder) {
  int count = 0;
  for (const auto& [target, bytes] : retrace::fuzz::seeds()) {
    create_directories(folder / target);
    std::ofstream(folder / target / fmt::format("seed-{}", ++count), std::ios::binary) << bytes;
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer sets the signature.
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  const std::string_view request = *argc > 1 ? (*argv)[1] : "";
  const std::string_view value = request.substr(request.find('=') + 1);
  for (const Target& target : retrace::fuzz::targets()) {
    if (request == "--list") fmt::print("{}\n", target.name);
    if (request.starts_with("--target=") && value == target.name) chosen_target = &target;
  }
  if (request.starts_with("--seed=")) write_seeds(value);
  if (chosen_target == nullptr) {
    const bool is_done = request == "--list" || request.starts_with("--seed=");
    if (!is_done)
      fmt::print(stderr, "usage: fuzzer --list | --seed=FOLDER | --target=NAME [CORPUS]\n");
    std::exit(is_done ? 0 : 2);  // NOLINT(concurrency-mt-unsafe): there is one thread.
  }
  for (const auto& [name, bytes] : retrace::fuzz::companions()) scratch.write(name, bytes);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  // Removed first, because overwriting a file makes some file systems wait for the disk.
  std::filesystem::remove(scratch / chosen_target->file);
  try {
    chosen_target->read(
        scratch.write(chosen_target->file, {reinterpret_cast<const char*>(data), size}));
  } catch (const retrace::InputError& error) {
    const std::string_view message = error.what();
    if (message.empty() || message.find('\n') != std::string_view::npos) throw;
  }
  return 0;
}
