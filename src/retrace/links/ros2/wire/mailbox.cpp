#include "retrace/links/ros2/wire/mailbox.hpp"

#include <algorithm>

#include "retrace/links/ros2/wire/clock.hpp"

namespace retrace::ros2 {

void Mailbox::put(std::string bytes, std::uint64_t publisher) {
  const std::lock_guard lock(bell_.mutex);
  if (unread_.size() >= depth_) unread_.pop_front();
  unread_.push_back({std::move(bytes), steady_seconds(), publisher});
  bell_.rung.notify_all();
}

std::vector<Message> Mailbox::take() {
  const std::lock_guard lock(bell_.mutex);
  std::vector<Message> messages(std::make_move_iterator(unread_.begin()),
                                std::make_move_iterator(unread_.end()));
  unread_.clear();
  return messages;
}

void MailWaiter::watch(Subscription& subscription) {
  const std::lock_guard lock(bell_.mutex);
  watched_.push_back(&dynamic_cast<Mailbox&>(subscription));
}

void MailWaiter::wait(double seconds) {
  std::unique_lock lock(bell_.mutex);
  bell_.rung.wait_for(lock, std::chrono::duration<double>(seconds), [this] {
    return std::ranges::any_of(watched_, [](const Mailbox* box) { return !box->unread_.empty(); });
  });
}

}  // namespace retrace::ros2
