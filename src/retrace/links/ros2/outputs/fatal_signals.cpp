#include "retrace/links/ros2/outputs/fatal_signals.hpp"

#include <poll.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>

namespace retrace::ros2 {
namespace {

constexpr std::array kFatalSignals{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGQUIT, SIGSEGV, SIGTSTP};

std::array<struct sigaction, kFatalSignals.size()> earlier_actions;
std::atomic<bool> is_ending = false;

void on_fatal_signal(int signal) {
  constexpr int kGraceMilliseconds = 300;
  const int interrupted_errno = errno;
  is_ending = true;
  poll(nullptr, 0, kGraceMilliseconds);
  if (signal == SIGTSTP) {
    raise(SIGSTOP);
    is_ending = false;
  } else {
    const auto* found = std::find(kFatalSignals.begin(), kFatalSignals.end(), signal);
    sigaction(signal, &earlier_actions[found - kFatalSignals.begin()], nullptr);
    raise(signal);
  }
  errno = interrupted_errno;
}

}  // namespace

FatalSignals::FatalSignals() {
  for (std::size_t i = 0; i < kFatalSignals.size(); ++i) {
    struct sigaction action{};
    action.sa_handler = on_fatal_signal;
    action.sa_flags = SA_RESTART;
    sigaction(kFatalSignals[i], nullptr, &earlier_actions[i]);
    if (earlier_actions[i].sa_handler != SIG_IGN) sigaction(kFatalSignals[i], &action, nullptr);
  }
}

FatalSignals::~FatalSignals() {
  for (std::size_t i = 0; i < kFatalSignals.size(); ++i) {
    sigaction(kFatalSignals[i], &earlier_actions[i], nullptr);
  }
}

bool FatalSignals::is_pending() { return is_ending; }

}  // namespace retrace::ros2
