#pragma once

#include "retrace/console/api.hpp"
#include "retrace/console/http_server.hpp"

namespace retrace::console {

/// A robot's link with an operator on it: the server runs for as long as this lives.
class Console final : public links::Link {
 public:
  /// `sandbox` is within `robot`, or null for a real one. `map` is the navigator's. Throws
  /// InputError where it cannot listen.
  Console(std::unique_ptr<links::Link> robot, Sandbox* sandbox, const Map& map, Setup setup,
          Access access, int port)
      : robot_(std::move(robot)),
        sandbox_(sandbox),
        setup_(std::move(setup)),
        access_(std::move(access)),
        desk_(std::make_unique<Desk>(*robot_, map)) {
    listen(map, port);
  }

  /// A real robot is stopped first, as the server may take seconds to be rid of its clients.
  ~Console() override {
    if (sandbox_ == nullptr) robot_.reset();
    desk_->close();
  }

  /// Between two steps, for a navigator on another map. Pages connect again, and a stop holds.
  void take_map(const Map& map, std::string name) {
    const int same_port = port();
    desk_->close();
    server_.reset();
    api_.reset();
    const DeskView before = desk_->view();
    desk_ = std::make_unique<Desk>(*robot_, map);
    desk_->keep_stops(before);
    setup_.map_name = std::move(name);
    listen(map, same_port);
  }

  std::optional<links::LinkInput> receive() override { return desk_->receive(); }
  void send(const Command& command, const Status& status) override { desk_->send(command, status); }
  void show(const Observation& observation, const Status& status) override {
    desk_->show(observation, status);
  }
  links::LinkEnd end() const override { return desk_->end(); }

  int port() const { return server_->port(); }

 private:
  void listen(const Map& map, int port) {
    api_ = std::make_unique<Api>(setup_, map.graph(), *desk_, sandbox_);
    server_ = std::make_unique<HttpServer>(
        access_, port, setup_.tiles ? setup_.tiles->origin() : "",
        [this](const Request& request) { return api_->handle(request); });
  }

  std::unique_ptr<links::Link> robot_;
  Sandbox* sandbox_;
  Setup setup_;
  Access access_;
  std::unique_ptr<Desk> desk_;
  std::unique_ptr<Api> api_;
  std::unique_ptr<HttpServer> server_;
};

}  // namespace retrace::console
