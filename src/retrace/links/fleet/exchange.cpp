#include "retrace/links/fleet/exchange.hpp"

#include <fmt/core.h>
#include <pthread.h>

#include <utility>

#include "retrace/map/calendar.hpp"

namespace retrace::fleet {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kMostLetters = 64;
constexpr std::size_t kLettersInStep = 4;
constexpr std::size_t kMostEvents = 32;
constexpr auto kTurn = 25ms;
/// With no step for so long the robot counts as silent, and an order that has waited as stale.
constexpr auto kSilence = 3s;

double unix_now() {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

std::chrono::steady_clock::time_point from_now(double seconds) {
  return std::chrono::steady_clock::now() + std::chrono::milliseconds(std::lround(1000 * seconds));
}

bool only_stops(const FleetMessage& message) {
  return !message.instant_actions.empty() &&
         std::ranges::all_of(message.instant_actions, [](const FleetAction& action) {
           return deed_of(action) <= Deed::start_pause;
         });
}

}  // namespace

FleetNews Exchange::take_news() {
  const std::scoped_lock lock(mutex_);
  FleetNews news{.is_connected = is_connected_};
  for (; !inbox_.empty() && news.messages.size() < kLettersInStep; inbox_.pop_front()) {
    auto& [envelope, came] = inbox_.front();
    // Nobody expects a robot that has been silent to set off when it comes back.
    if (Clock::now() - came > 3 * kSilence && !envelope.message.refusal &&
        !only_stops(envelope.message))
      envelope.refuse("validationError", "the message is stale: the robot was silent when it came");
    news.messages.push_back(std::move(envelope.message));
  }
  return news;
}

void Exchange::show(Snapshot snapshot, bool is_event) {
  const std::scoped_lock lock(mutex_);
  if (is_event && events_.size() == kMostEvents) events_.pop_front();
  if (is_event) events_.push_back(snapshot);
  latest_ = std::move(snapshot);
  shown_at_ = Clock::now();
}

void Exchange::run(const std::stop_token& stop) {
  constexpr double kLongestRest = 4;
  const Options& options = member_.options;
  pthread_setname_np(pthread_self(), "fleet");
  for (unsigned attempt = 0; !stop.stop_requested(); ++attempt) {
    std::unique_ptr<Session> session = open_session(
        member_.address, options,
        {.client = fmt::format("{}-{}-{}", options.interface, options.manufacturer, options.serial),
         .topics = {topic("order"), topic("instantActions")},
         .will = connection("CONNECTIONBROKEN"),
         .attempt = attempt});
    while (session->stage() == Session::Stage::opening && !stop.stop_requested()) {
      for (const Publication& publication : session->exchange(kTurn)) receive(publication);
    }
    if (session->stage() == Session::Stage::open) {
      const Clock::time_point opened = Clock::now();
      converse(*session, stop);
      // Two robots of one name throw each other out, and must not do so at full speed.
      if (Clock::now() - opened > 2 * kSilence) attempt = 0;
    }
    if (stop.stop_requested()) return;
    set_connected(false, session->fault());
    session.reset();
    const Clock::time_point again = from_now(std::min(0.25 * (attempt + 1), kLongestRest));
    while (Clock::now() < again && !stop.stop_requested()) std::this_thread::sleep_for(kTurn);
  }
}

void Exchange::converse(Session& session, const std::stop_token& stop) {
  set_connected(true, "");
  must_introduce_ = true;
  state_due_ = {};
  while (session.stage() == Session::Stage::open && !stop.stop_requested()) {
    if (std::exchange(must_introduce_, false)) introduce(session);
    report(session);
    for (const Publication& publication : session.exchange(kTurn)) receive(publication);
  }
  if (session.stage() != Session::Stage::open) return;
  report(session);
  session.publish(connection("OFFLINE"));
  session.close();
}

void Exchange::set_connected(bool is_connected, const std::string& fault) {
  const std::string broker = member_.address.in_words();
  if (is_connected) {
    member_.notify(fmt::format("in the fleet at {}, as {}", broker, topic("")));
  } else if (fault != told_fault_) {
    member_.notify(fmt::format("the fleet's broker at {} cannot be reached, and is tried again: {}",
                               broker, fault));
  }
  told_fault_ = fault;
  const std::scoped_lock lock(mutex_);
  is_connected_ = is_connected;
  events_.clear();  // Only the present state is news to a master that has heard nothing
}

void Exchange::receive(const Publication& publication) {
  const Options& options = member_.options;
  if (publication.payload.empty()) return;  // So a master takes back what it has had retained
  formats::FleetEnvelope envelope = formats::parse_fleet_message(
      publication.topic == topic("order") ? formats::FleetTopic::order
                                          : formats::FleetTopic::instant_actions,
      publication.payload, options.manufacturer, options.serial);
  const double age = unix_now() - envelope.sent_at.value_or(0);
  if (publication.is_retained) {
    envelope.refuse("validationError",
                    "the message is stale: the broker has retained it from an earlier time");
  } else if (options.max_age > 0 && age > options.max_age && !envelope.message.refusal &&
             !only_stops(envelope.message)) {
    envelope.refuse("validationError",
                    fmt::format("the message is stale: its timestamp is {:.0f} s old", age));
  }
  const int minor = envelope.minor_version.value_or(minor_version_);
  if (options.version == Version::follow && !publication.is_retained)
    must_introduce_ |= std::exchange(minor_version_, minor) != minor;
  for (const FleetAction& action : envelope.message.instant_actions)
    must_introduce_ |= deed_of(action) == Deed::factsheet_request;

  const std::scoped_lock lock(mutex_);
  // In a flood the oldest go, but for those that stop the robot.
  if (inbox_.size() >= kMostLetters) {
    const auto other = std::ranges::find_if(
        inbox_, [](const Letter& letter) { return !only_stops(letter.envelope.message); });
    inbox_.erase(other != inbox_.end() ? other : inbox_.begin());
  }
  inbox_.push_back({std::move(envelope), Clock::now()});
}

void Exchange::introduce(Session& session) {
  session.publish(connection("ONLINE"));
  const formats::JsonObject factsheet = factsheet_message(
      header("factsheet"), member_.robot, member_.options, member_.navigation.fleet);
  session.publish({.topic = topic("factsheet"), .payload = factsheet.str(), .is_retained = true});
}

void Exchange::report(Session& session) {
  const Clock::time_point now = Clock::now();
  std::unique_lock lock(mutex_);
  if (!latest_ || session.is_congested()) return;
  const bool is_silent = now - shown_at_ > kSilence;
  const bool is_state_due = now >= state_due_ || std::exchange(was_silent_, is_silent) != is_silent;
  const bool is_position_due =
      member_.options.position_period > 0 && now >= position_due_ &&
      ((latest_->fleet.is_moving && !is_silent) || is_state_due || !events_.empty());
  if (events_.empty() && !is_state_due && !is_position_due) return;
  std::deque<Snapshot> states = std::exchange(events_, {});
  Snapshot latest = *latest_;
  lock.unlock();

  if (is_silent) {
    latest.troubles = {{"robotSilent", "nothing comes from the robot's sensors", true}};
    latest.fleet.is_moving = false;
    latest.velocity = {};
  }
  if (is_state_due && (states.empty() || is_silent)) states.push_back(latest);
  for (const Snapshot& state : states) {
    session.publish({topic("state"), state_message(header("state"), state, shelf_.list()).str()});
    state_due_ = from_now(member_.options.state_period);
  }
  if (!is_position_due) return;
  position_due_ = from_now(member_.options.position_period);
  session.publish(
      {topic("visualization"), visualization_message(header("visualization"), latest).str()});
}

std::string Exchange::topic(const char* name) const {
  const Options& options = member_.options;
  return fmt::format("{}/v2/{}/{}/{}", options.interface, options.manufacturer, options.serial,
                     name);
}

formats::JsonObject Exchange::header(const char* name) {
  // A computer with no clock of its own may think that it is 1970.
  const double now = std::max(unix_now(), kEarliestUnixTime);
  std::string stamp = map::time_in_words(now);
  stamp.insert(stamp.size() - 1,
               fmt::format(".{:03}", static_cast<int>(1000 * (now - std::floor(now)))));
  return formats::JsonObject()
      .add("headerId", header_ids_[name]++)
      .add("timestamp", stamp)
      .add("version", fmt::format("2.{}.0", minor_version_))
      .add("manufacturer", member_.options.manufacturer)
      .add("serialNumber", member_.options.serial);
}

Publication Exchange::connection(const char* state) {
  return {.topic = topic("connection"),
          .payload = header("connection").add("connectionState", state).str(),
          .is_retained = true,
          .is_confirmed = true};
}

}  // namespace retrace::fleet
