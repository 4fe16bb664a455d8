#pragma once

#include <string>

namespace retrace::console {

/// Where the operator's browser gets map tiles. The server itself never asks for any.
class Tiles {
 public:
  /// Throws InputError unless `url` is like "https://tiles.example/{z}/{x}/{y}.png".
  Tiles(std::string url, std::string credit);

  const std::string& url() const { return url_; }
  const std::string& credit() const { return credit_; }
  /// The scheme, host and port.
  std::string origin() const;

 private:
  std::string url_;
  std::string credit_;
};

}  // namespace retrace::console
