#include "retrace/links/flight.hpp"

#include <utility>

#include "retrace/formats/flight/recorder.hpp"

namespace retrace::links {
namespace {

class RecordedLink final : public Link {
 public:
  RecordedLink(std::unique_ptr<Link> link, const std::filesystem::path& folder,
               std::uint64_t most_bytes, const Notify& notify)
      : recorder_(folder, most_bytes, notify), link_(std::move(link)) {}

  std::optional<LinkInput> receive() override {
    std::optional<LinkInput> input = link_->receive();
    if (!input) return input;
    const Observation& heard = input->observation;
    step_ = input->fault.empty()
                ? formats::FlightStep{.observation = heard,
                                      .is_usable = unusable_field(heard) == nullptr}
                : formats::FlightStep{.observation = {.emergency_stop = heard.emergency_stop},
                                      .is_usable = false};
    return input;
  }

  void send(const Command& command, const Status& status) override {
    link_->send(command, status);
    step_.command = command;
    step_.disk = status.disk;
    recorder_.add(std::exchange(step_, {}));
  }

  void show(const Observation& observation, const Status& status) override {
    link_->show(observation, status);
  }
  LinkEnd end() const override { return link_->end(); }

 private:
  formats::FlightRecorder recorder_;
  /// Ends first, so that the robot is stopped before the disk is waited for.
  std::unique_ptr<Link> link_;
  formats::FlightStep step_;
};

class ReplayLink final : public Link {
 public:
  ReplayLink(formats::FlightReader reader, ReplayVerdict& verdict)
      : reader_(std::move(reader)), verdict_(verdict) {}

  std::optional<LinkInput> receive() override {
    std::optional<formats::FlightStep> step = reader_.next();
    if (!step) return std::nullopt;
    recorded_ = step->command;
    step->observation.replayed_disk = step->disk;
    // The navigator then takes the switches and refuses the rest, as it did in the drive.
    if (!step->is_usable) step->observation.velocity = {.speed = NAN};
    return LinkInput{.observation = std::move(step->observation)};
  }

  void send(const Command& command, const Status& /*status*/) override {
    if (reader_.is_past_gap()) {
      ++verdict_.past_gap;
      return;
    }
    ++verdict_.compared;
    if (command.speed == recorded_.speed && command.turn_rate == recorded_.turn_rate &&
        command.steer == recorded_.steer && command.state == recorded_.state) {
      return;
    }
    if (verdict_.differing++ == 0) {
      verdict_.first_difference = {
          .step = verdict_.compared, .recorded = recorded_, .replayed = command};
    }
  }

  LinkEnd end() const override { return LinkEnd::end_of_input; }

 private:
  formats::FlightReader reader_;
  ReplayVerdict& verdict_;
  Command recorded_;
};

}  // namespace

std::unique_ptr<Link> with_flight_recorder(std::unique_ptr<Link> link,
                                           const std::filesystem::path& folder,
                                           std::uint64_t most_bytes, const Notify& notify) {
  return std::make_unique<RecordedLink>(std::move(link), folder, most_bytes, notify);
}

std::unique_ptr<Link> open_replay_link(formats::FlightReader reader, ReplayVerdict& verdict) {
  return std::make_unique<ReplayLink>(std::move(reader), verdict);
}

}  // namespace retrace::links
