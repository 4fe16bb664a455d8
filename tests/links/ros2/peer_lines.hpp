#pragma once

#include <charconv>
#include <chrono>
#include <iostream>
#include <mutex>
#include <span>
#include <string>
#include <vector>

// How the peers talk to their tests.

namespace peer {

using Bytes = std::vector<unsigned char>;

inline void say(const std::string& line) {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  std::cout << line << '\n' << std::flush;
}

inline std::string seconds_now() {
  const auto now = std::chrono::steady_clock::now().time_since_epoch();
  return std::to_string(std::chrono::duration<double>(now).count());
}

inline void say_message(const std::string& topic, std::span<const unsigned char> bytes) {
  std::string line = "message " + topic + ' ' + seconds_now() + ' ';
  for (const unsigned char byte : bytes) {
    for (const int digit : {byte / 16, byte % 16}) line += "0123456789abcdef"[digit];
  }
  say(line);
}

inline Bytes from_hex(const std::string& hex) {
  Bytes bytes(hex.size() / 2);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    std::from_chars(&hex[2 * i], &hex[2 * i] + 2, bytes[i], 16);
  }
  return bytes;
}

}  // namespace peer
