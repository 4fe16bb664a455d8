#include "retrace/cli/support/terminal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace retrace::cli {
namespace {

using namespace std::chrono_literals;

constexpr const char* kEraseLine = "\r\x1b[K";
constexpr int kBarWidth = 30;

bool on_terminal() {
  static const bool answer = isatty(STDERR_FILENO) != 0;
  return answer;
}

// Unlike fmt::print, this does not throw: a closed standard error must not end a drive.
void print_error(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

void tell_user(const std::string& line) {
  std::string one_line = line;
  const auto is_control = [](unsigned char letter) { return letter < ' '; };
  std::replace_if(one_line.begin(), one_line.end(), is_control, ' ');
  print_error(fmt::format("{}retrace: {}\n", on_terminal() ? kEraseLine : "", one_line));
}

ProgressBar::ProgressBar(std::string label) : label_(std::move(label)), due_(began_ + 300ms) {}

ProgressBar::~ProgressBar() {
  if (drawn_) print_error(kEraseLine);
}

void ProgressBar::show(double share) {
  const Clock::time_point now = Clock::now();
  if (!on_terminal() || now < due_ || !(share > 0)) return;
  due_ = now + 100ms;
  drawn_ = true;
  share = std::min(share, 1.0);
  const double elapsed = std::chrono::duration<double>(now - began_).count();
  const std::string bar(static_cast<std::size_t>(share * kBarWidth), '#');
  print_error(fmt::format("{}{} [{:-<{}}] {:3.0f}%  {:.0f} s left", kEraseLine, label_, bar,
                          kBarWidth, 100 * share, std::ceil(elapsed * (1 - share) / share)));
}

}  // namespace retrace::cli
