#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace retrace::fuzz {

/// One parser. It may accept its input or throw InputError; anything else is a finding.
struct Target {
  const char* name;
  const char* file;  ///< The input is saved under this name, beside the files of `companions`
  void (*read)(const std::filesystem::path& file);
};

std::span<const Target> targets();

struct Sample {
  std::string name;
  std::string bytes;
};

/// Valid inputs to start from, each named after its target.
std::vector<Sample> seeds();
/// The files that an input may refer to.
std::vector<Sample> companions();

}  // namespace retrace::fuzz
