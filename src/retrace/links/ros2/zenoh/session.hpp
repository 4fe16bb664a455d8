#pragma once

#include <zenoh.h>

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "retrace/links/ros2/wire/options.hpp"

// Zenoh's C interface, with ownership and errors as in the rest of the program.

namespace retrace::ros2 {

template <typename Handle>
class Owned {
 public:
  Owned() { z_internal_null(&handle_); }
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { z_drop(z_move(handle_)); }

  Handle* place() { return &handle_; }
  auto loan() const { return z_loan(handle_); }
  auto release() { return z_move(handle_); }

 private:
  Handle handle_{};
};

/// Throws JobError for one of Zenoh's errors.
void require_zenoh(z_result_t result, std::string_view what);

class Key : public Owned<z_owned_keyexpr_t> {
 public:
  explicit Key(const std::string& text) {
    require_zenoh(z_keyexpr_from_str(place(), text.c_str()), "the key " + text);
  }
};

class Bytes : public Owned<z_owned_bytes_t> {
 public:
  explicit Bytes(std::string_view bytes) {
    z_bytes_copy_from_buf(place(), reinterpret_cast<const std::uint8_t*>(bytes.data()),
                          bytes.size());
  }
};

/// Calls a function, which must not throw, on Zenoh's threads, and never after its own end. Zenoh
/// itself does not wait for calls that are under way when a subscriber is dropped.
class SampleHandler : public Owned<z_owned_closure_sample_t> {
 public:
  using Function = std::function<void(const z_loaned_sample_t*)>;

  explicit SampleHandler(Function function);
  SampleHandler(const SampleHandler&) = delete;
  SampleHandler& operator=(const SampleHandler&) = delete;
  ~SampleHandler();

 private:
  struct Target {
    std::mutex mutex;
    Function function;
  };

  std::shared_ptr<Target> target_ = std::make_shared<Target>();
};

/// Empty for null.
std::string copy_of(const z_loaned_bytes_t* bytes);
std::string_view key_of(const z_loaned_sample_t* sample);

/// A client of `ros2.router`, which listens on no port, seeks nobody else, and connects again by
/// itself. Throws InputError for a bad address, and JobError where no router answers.
class Session : public Owned<z_owned_session_t> {
 public:
  explicit Session(const Options& options);

  std::string id() const;
  /// Waits for the router's answer.
  std::vector<std::string> tokens(const std::string& pattern) const;
};

}  // namespace retrace::ros2
