#pragma once

#include <sqlite3.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace retrace::testing {

/// While it lives, every read and write of SQLite in this process goes through it.
class SimulatedDisk {
 public:
  SimulatedDisk() {
    state_ = {.owner = std::this_thread::get_id()};
    for (const char* name : {"pread", "pread64"}) replace(name, &read);
    for (const char* name : {"pwrite", "pwrite64"}) replace(name, &write);
  }
  SimulatedDisk(const SimulatedDisk&) = delete;
  SimulatedDisk& operator=(const SimulatedDisk&) = delete;
  ~SimulatedDisk() {
    stall(false);
    vfs()->xSetSystemCall(vfs(), nullptr, nullptr);
  }

  /// Nothing is read or written while it is stalled.
  static void stall(bool is_stalled) {
    const std::scoped_lock lock(mutex_);
    state_.is_stalled = is_stalled;
    changed_.notify_all();
  }
  static void fill(bool is_full) {
    const std::scoped_lock lock(mutex_);
    state_.is_full = is_full;
  }
  /// How often the thread that made this object has itself gone to the disk.
  static int own_uses() {
    const std::scoped_lock lock(mutex_);
    return state_.own_uses;
  }

 private:
  struct State {
    bool is_stalled;
    bool is_full;
    int own_uses;
    std::thread::id owner;
  };

  static sqlite3_vfs* vfs() { return sqlite3_vfs_find(nullptr); }
  template <typename Function>
  static void replace(const char* name, Function* function) {
    if (vfs()->xGetSystemCall(vfs(), name) == nullptr) return;
    vfs()->xSetSystemCall(vfs(), name, reinterpret_cast<sqlite3_syscall_ptr>(function));
  }

  /// Returns whether the disk is full. The owner is never held, as it could not be released.
  static bool pass() {
    std::unique_lock lock(mutex_);
    const bool is_owner = std::this_thread::get_id() == state_.owner;
    state_.own_uses += is_owner ? 1 : 0;
    changed_.wait(lock, [&] { return is_owner || !state_.is_stalled; });
    return state_.is_full;
  }
  static ssize_t read(int file, void* bytes, std::size_t size, off_t offset) {
    pass();
    return pread(file, bytes, size, offset);
  }
  static ssize_t write(int file, const void* bytes, std::size_t size, off_t offset) {
    if (!pass()) return pwrite(file, bytes, size, offset);
    errno = ENOSPC;
    return -1;
  }

  static inline std::mutex mutex_;
  static inline std::condition_variable changed_;
  static inline State state_{};
};

}  // namespace retrace::testing
