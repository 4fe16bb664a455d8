#pragma once

#include <functional>

#include "retrace/navigation/navigator.hpp"

namespace retrace::links {

enum class LinkEnd { end_of_input, output_closed, signal };

/// What a link has heard from the robot.
struct LinkInput {
  Observation observation;
  /// Why it cannot be used, if it cannot. Of the observation only the emergency stop then counts.
  std::string fault;
};

/// The connection to a robot. While it lives, SIGINT and SIGTERM end it instead of the process, so
/// only one may live at a time. One thread uses it.
class Link {
 public:
  Link() = default;
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  virtual ~Link() = default;

  /// Waits for the next input. Nothing once the link has ended.
  virtual std::optional<LinkInput> receive() = 0;
  /// Answers the last input; exactly once for each. The answer tells how the goals in `status`
  /// stand.
  virtual void send(const Command& command, const Status& status) = 0;
  /// Offers the result of a step to whoever watches over the link. Call it after `send`.
  virtual void show(const Observation& /*observation*/, const Status& /*status*/) {}
  /// Why `receive` returned nothing.
  virtual LinkEnd end() const = 0;
};

/// A link that passes everything on to another, for a subclass to add to.
class Relay : public Link {
 public:
  explicit Relay(std::unique_ptr<Link> inner) : inner_(std::move(inner)) {}

  std::optional<LinkInput> receive() override { return inner_->receive(); }
  void send(const Command& command, const Status& status) override {
    inner_->send(command, status);
  }
  void show(const Observation& observation, const Status& status) override {
    inner_->show(observation, status);
  }
  LinkEnd end() const override { return inner_->end(); }

 private:
  std::unique_ptr<Link> inner_;
};

/// A step, or for unusable input a stop that says why.
Command answer(Navigator& navigator, const LinkInput& input);

/// Called for each usable input, after its answer has been sent.
using OnStep = std::function<void(const Observation&, const Command&)>;

/// Answers each input until the link ends, or the robot arrives if that is to end it. The caller
/// then calls `navigator.finish()`. `on_step` may be empty.
LinkEnd serve(Link& link, Navigator& navigator, const OnStep& on_step,
              bool ends_at_arrival = false);

}  // namespace retrace::links
