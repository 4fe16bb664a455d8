#pragma once

#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

namespace retrace::report {

/// What a writer does that is far ahead of the disk.
enum class Backlog { waits, gives_up };

/// Writes to an open file from a thread of its own, which starts once there is enough to write.
class WriteBehind {
 public:
  WriteBehind(std::FILE* file, Backlog backlog) : file_(file), backlog_(backlog) {}
  WriteBehind(const WriteBehind&) = delete;
  WriteBehind& operator=(const WriteBehind&) = delete;
  ~WriteBehind() { close(); }

  void write(std::string_view text);
  /// Writes the rest and closes the file. Returns the errno of any failure, or 0.
  int close();

 private:
  void run();
  void write_out(std::unique_lock<std::mutex>& lock);

  std::FILE* file_;
  Backlog backlog_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::string waiting_;
  int error_ = 0;
  bool is_closing_ = false;
  std::thread writer_;
};

}  // namespace retrace::report
