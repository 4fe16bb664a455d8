#include "retrace/report/write_behind.hpp"

#include <cerrno>
#include <utility>

namespace retrace::report {
namespace {

constexpr std::size_t kWorthWriting = std::size_t{64} << 10;
constexpr std::size_t kMostWaiting = std::size_t{64} << 20;

}  // namespace

void WriteBehind::write(std::string_view text) {
  std::unique_lock lock(mutex_);
  if (backlog_ == Backlog::waits)
    changed_.wait(lock, [this] { return waiting_.size() < kMostWaiting; });
  if (waiting_.size() >= kMostWaiting) error_ = ENOBUFS;
  if (error_ != 0) return;
  waiting_ += text;
  if (waiting_.size() < kWorthWriting) return;
  if (!writer_.joinable()) writer_ = std::thread([this] { run(); });
  changed_.notify_all();
}

int WriteBehind::close() {
  std::unique_lock lock(mutex_);
  if (std::exchange(is_closing_, true)) return error_;
  changed_.notify_all();
  lock.unlock();
  if (writer_.joinable()) writer_.join();
  lock.lock();
  write_out(lock);
  if (std::fclose(file_) != 0 && error_ == 0) error_ = errno;
  return error_;
}

void WriteBehind::run() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return is_closing_ || waiting_.size() >= kWorthWriting; });
    if (is_closing_) return;
    write_out(lock);
  }
}

void WriteBehind::write_out(std::unique_lock<std::mutex>& lock) {
  const std::string text = std::exchange(waiting_, {});
  changed_.notify_all();
  lock.unlock();
  const int error = std::fwrite(text.data(), 1, text.size(), file_) == text.size() ? 0 : errno;
  lock.lock();
  if (error_ == 0) error_ = error;
}

}  // namespace retrace::report
