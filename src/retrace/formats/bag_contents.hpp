#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "retrace/formats/notify.hpp"

namespace retrace::formats {

struct BagContents {
  struct Topic {
    std::string name;
    std::string type;
    std::size_t messages = 0;
  };

  std::vector<Topic> topics;
  double duration = 0;
  bool has_sensor = false;
  bool has_route = false;
};

/// Throws InputError.
BagContents read_bag_contents(const std::filesystem::path& path, const Notify& notify);

}  // namespace retrace::formats
