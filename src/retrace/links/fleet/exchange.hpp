#pragma once

#include <deque>
#include <thread>

#include "retrace/formats/fleet/messages.hpp"
#include "retrace/formats/notify.hpp"
#include "retrace/links/fleet/network.hpp"
#include "retrace/links/fleet/reports.hpp"
#include "retrace/links/fleet/shelf.hpp"

namespace retrace::fleet {

/// What stays the same while a robot is in a fleet.
struct Membership {
  Address address;
  Options options;
  Robot robot;
  NavigationOptions navigation;
  Notify notify;
};

/// A robot's dealings with its broker, on a thread of their own. The steps share with that only a
/// lock that is held to hand things over. What it is given must outlive it.
class Exchange {
 public:
  Exchange(const Membership& member, const Shelf& shelf)
      : member_(member),
        shelf_(shelf),
        thread_([this](const std::stop_token& stop) { run(stop); }) {}

  /// What has come since the last call, or as much of it as one step should take. It always says
  /// whether the broker is connected.
  FleetNews take_news();
  /// One that `is_event` is published, and the others only when one is due.
  void show(Snapshot snapshot, bool is_event);

 private:
  using Clock = std::chrono::steady_clock;
  struct Letter {
    formats::FleetEnvelope envelope;
    Clock::time_point came;
  };

  void run(const std::stop_token& stop);
  void converse(Session& session, const std::stop_token& stop);
  void receive(const Publication& publication);
  void introduce(Session& session);
  void report(Session& session);
  void set_connected(bool is_connected, const std::string& fault);
  std::string topic(const char* name) const;
  formats::JsonObject header(const char* name);
  Publication connection(const char* state);

  const Membership& member_;
  const Shelf& shelf_;

  std::mutex mutex_;
  std::deque<Letter> inbox_;
  bool is_connected_ = false;
  std::deque<Snapshot> events_;
  std::optional<Snapshot> latest_;
  Clock::time_point shown_at_;

  // The thread's own.
  std::map<std::string, std::uint32_t> header_ids_;
  int minor_version_ = member_.options.version == Version::v2_1 ? 1 : 0;
  bool must_introduce_ = false;
  bool was_silent_ = false;
  Clock::time_point state_due_;
  Clock::time_point position_due_;
  std::string told_fault_;

  std::jthread thread_;
};

}  // namespace retrace::fleet
