#pragma once

#include "retrace/console/api.hpp"
#include "retrace/console/http_server.hpp"

namespace retrace::console {

/// A robot's link with an operator on it: the server runs for as long as this lives.
class Console final : public links::Link {
 public:
  /// `sandbox` is within `robot`, or null for a real one. `map` is the navigator's. Throws
  /// InputError where it cannot listen.
  Console(std::unique_ptr<links::Link> robot, Sandbox* sandbox, const Map& map, const Setup& setup,
          const Access& access, int port)
      : robot_(std::move(robot)),
        sandbox_(sandbox),
        desk_(*robot_, map),
        api_(setup, map.graph(), desk_, sandbox_),
        server_(access, port, setup.tiles ? setup.tiles->origin() : "",
                [this](const Request& request) { return api_.handle(request); }) {}

  /// A real robot is stopped first, as the server may take seconds to be rid of its clients.
  ~Console() override {
    if (sandbox_ == nullptr) robot_.reset();
    desk_.close();
  }

  std::optional<links::LinkInput> receive() override { return desk_.receive(); }
  void send(const Command& command, const Status& status) override { desk_.send(command, status); }
  void show(const Observation& observation, const Status& status) override {
    desk_.show(observation, status);
  }
  links::LinkEnd end() const override { return desk_.end(); }

  int port() const { return server_.port(); }

 private:
  std::unique_ptr<links::Link> robot_;
  Sandbox* sandbox_;
  Desk desk_;
  Api api_;
  HttpServer server_;
};

}  // namespace retrace::console
