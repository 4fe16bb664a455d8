#include "retrace/links/stop_signals.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <thread>

#include "retrace/core/error.hpp"

namespace retrace::links {
namespace {

constexpr std::array kSignals{SIGINT, SIGTERM, SIGHUP, SIGPIPE};

std::atomic<int> wake_descriptor = -1;
std::atomic<int> running_handlers = 0;

void on_stop_signal(int /*signal*/) {
  const int interrupted_errno = errno;
  ++running_handlers;
  [[maybe_unused]] const ssize_t written = write(wake_descriptor, "!", 1);
  --running_handlers;
  errno = interrupted_errno;
}

}  // namespace

StopSignals::StopSignals() {
  if (pipe2(pipe_.data(), O_CLOEXEC | O_NONBLOCK) != 0) throw JobError("cannot create a pipe");
  wake_descriptor = pipe_[1];
  for (std::size_t i = 0; i < kSignals.size(); ++i) {
    struct sigaction action{};
    action.sa_handler = kSignals[i] == SIGPIPE ? SIG_IGN : on_stop_signal;
    action.sa_flags = SA_RESTART;
    sigaction(kSignals[i], nullptr, &previous_[i]);
    const bool is_under_nohup = kSignals[i] == SIGHUP && previous_[i].sa_handler == SIG_IGN;
    if (!is_under_nohup) sigaction(kSignals[i], &action, nullptr);
  }
}

StopSignals::~StopSignals() {
  for (std::size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &previous_[i], nullptr);
  wake_descriptor = -1;
  // A handler on another thread may hold the descriptor, whose number a file could take next.
  while (running_handlers > 0) std::this_thread::yield();
  for (const int end : pipe_) close(end);
}

bool StopSignals::received() const {
  pollfd watched{.fd = pipe_[0], .events = POLLIN};
  return poll(&watched, 1, 0) == 1;
}

}  // namespace retrace::links
