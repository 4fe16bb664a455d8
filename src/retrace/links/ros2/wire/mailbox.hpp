#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>

#include "retrace/links/ros2/wire/roster.hpp"

// Subscriptions and waiters for the transports that deliver on threads of their own.

namespace retrace::ros2 {

/// Shared by a node's mailboxes and waiters.
struct Bell {
  std::mutex mutex;
  std::condition_variable rung;
};

class Mailbox : public Subscription {
 public:
  /// `topic` is its full name.
  Mailbox(Bell& bell, Roster& roster, std::string topic, int depth)
      : bell_(bell),
        roster_(roster),
        topic_(std::move(topic)),
        depth_(static_cast<std::size_t>(depth)) {}

  /// From any thread.
  void put(std::string bytes, std::uint64_t publisher);
  std::vector<Message> take() final;
  bool is_present(std::uint64_t publisher) const final { return roster_.has(publisher); }
  std::vector<std::uint64_t> take_visitors() final { return roster_.take_visitors(topic_); }

 private:
  friend class MailWaiter;

  Bell& bell_;
  Roster& roster_;
  std::string topic_;
  std::size_t depth_;
  std::deque<Message> unread_;
};

class MailWaiter final : public Waiter {
 public:
  explicit MailWaiter(Bell& bell) : bell_(bell) {}

  void watch(Subscription& subscription) override;
  void wait(double seconds) override;

 private:
  Bell& bell_;
  std::vector<const Mailbox*> watched_;
};

}  // namespace retrace::ros2
