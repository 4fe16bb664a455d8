#include "retrace/links/stdio/link.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <set>
#include <utility>

#include "retrace/core/error.hpp"
#include "retrace/formats/clouds/cloud_builder.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/links/stop_signals.hpp"

namespace retrace::links {
namespace {

/// Waits until `descriptor` is ready. False where a stop signal came first.
bool wait_for(int descriptor, short event, const StopSignals& signals) {
  std::array<pollfd, 2> watched{pollfd{.fd = descriptor, .events = event},
                                pollfd{.fd = signals.descriptor(), .events = POLLIN}};
  while (poll(watched.data(), watched.size(), -1) < 0) {
    if (errno != EINTR) throw JobError("the stdio link cannot wait for its streams");
  }
  return watched[1].revents == 0;
}

class InputLines {
 public:
  struct Line {
    std::string_view text;
    bool is_too_long = false;
    bool lost_emergency_stop = false;  ///< In the part that was too long to keep
  };

  InputLines(int descriptor, const StopSignals& signals)
      : descriptor_(descriptor), signals_(signals) {}

  /// Nothing at the end of the input, or after a stop signal.
  std::optional<Line> next() {
    // Enough to hold an emergency stop that lies across two reads.
    constexpr std::size_t kOverlap = 4096;
    bool is_too_long = false;
    bool lost_emergency_stop = false;
    std::size_t end = buffer_.find('\n', start_);
    while (end == std::string::npos) {
      is_too_long = is_too_long || buffer_.size() - start_ > limits::kLineBytes;
      buffer_.erase(0, std::exchange(start_, 0));
      if (is_too_long) {
        lost_emergency_stop |= formats::asks_for_emergency_stop(buffer_);
        buffer_.erase(0, buffer_.size() - std::min(buffer_.size(), kOverlap));
      }
      const std::size_t searched = buffer_.size();
      if (!read_more()) {
        if (signals_.received() || (buffer_.empty() && !is_too_long)) return std::nullopt;
        buffer_ += '\n';
      }
      end = buffer_.find('\n', searched);
    }
    const std::string_view text = std::string_view(buffer_).substr(start_, end - start_);
    start_ = end + 1;
    return Line{.text = formats::trimmed(text),
                .is_too_long = is_too_long,
                .lost_emergency_stop = lost_emergency_stop};
  }

 private:
  bool read_more() {
    while (!ended_ && wait_for(descriptor_, POLLIN, signals_)) {
      const ssize_t count = read(descriptor_, piece_.data(), piece_.size());
      if (count > 0) {
        buffer_.append(piece_.data(), static_cast<std::size_t>(count));
        return true;
      }
      ended_ = count == 0 || (errno != EINTR && errno != EAGAIN);
    }
    return false;
  }

  int descriptor_;
  const StopSignals& signals_;
  std::array<char, 65536> piece_{};
  std::string buffer_;
  std::size_t start_ = 0;
  bool ended_ = false;
};

bool send_line(int descriptor, std::string line, const StopSignals& signals) {
  line += '\n';
  for (std::string_view rest = line; !rest.empty();) {
    // A line that was read is answered even after a signal, unless nobody takes the answer.
    pollfd output{.fd = descriptor, .events = POLLOUT};
    if (poll(&output, 1, 0) != 1 && !wait_for(descriptor, POLLOUT, signals)) return false;
    const ssize_t count = write(descriptor, rest.data(), rest.size());
    if (count < 0 && errno != EINTR && errno != EAGAIN) return false;
    if (count > 0) rest.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

class LineLink final : public Link {
 public:
  LineLink(Drive drive, Notify notify, StdioStreams streams)
      : drive_(drive),
        notify_(std::move(notify)),
        output_(streams.output),
        input_(streams.input, signals_) {}

  std::optional<LinkInput> receive() override {
    if (!is_open_ || signals_.received()) return std::nullopt;
    const std::optional<InputLines::Line> line = input_.next();
    if (!line) return std::nullopt;
    try {
      if (line->is_too_long) throw InputError("it is longer than the limit");
      if (line->text.empty()) throw InputError("it is empty");
      return LinkInput{
          .observation =
              formats::parse_observation(line->text, false, [this](const std::string& cause) {
                if (passed_over_.insert(cause.substr(0, cause.find(' '))).second && notify_)
                  notify_(cause);
              })};
    } catch (const InputError& error) {
      LinkInput input{.fault = std::string("unusable line: ") + error.what()};
      if (line->lost_emergency_stop || formats::asks_for_emergency_stop(line->text))
        input.observation.emergency_stop = true;
      return input;
    }
  }

  void send(const Command& command, const Status& status) override {
    is_open_ = send_line(output_, formats::answer_json(command, drive_, status).str(), signals_);
  }
  void show(const Observation& observation, const Status& /*status*/) override {
    point_times_.check(observation, notify_);
  }

  LinkEnd end() const override {
    if (signals_.received()) return LinkEnd::signal;
    return is_open_ ? LinkEnd::end_of_input : LinkEnd::output_closed;
  }

 private:
  Drive drive_;
  Notify notify_;
  int output_;
  StopSignals signals_;
  InputLines input_;
  formats::PointTimeWarning point_times_;
  std::set<std::string> passed_over_;  ///< The keys that the user has been told of
  bool is_open_ = true;
};

}  // namespace

std::unique_ptr<Link> open_stdio_link(Drive drive, Notify notify, StdioStreams streams) {
  return std::make_unique<LineLink>(drive, std::move(notify), streams);
}

}  // namespace retrace::links
