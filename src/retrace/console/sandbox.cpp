#include "retrace/console/sandbox.hpp"

#include <poll.h>

#include <utility>

#include "retrace/formats/io/refuse.hpp"

namespace retrace::console {
namespace {

std::map<std::size_t, sim::Body> numbered(const std::vector<sim::Body>& bodies) {
  std::map<std::size_t, sim::Body> by_id;
  for (const sim::Body& body : bodies) by_id.emplace(by_id.size() + 1, body);
  return by_id;
}

}  // namespace

Sandbox::Sandbox(sim::Scenario scenario)
    : view_{.obstacles = numbered(std::exchange(scenario.obstacles, {}))},
      scenario_(std::move(scenario)),
      simulator_(scenario_, sim::Phase::drive),
      last_id_(view_.obstacles.size()) {
  view_.truth = simulator_.truth();
}

std::optional<links::LinkInput> Sandbox::receive() {
  const auto wait = std::chrono::ceil<std::chrono::milliseconds>(due_ - Clock::now());
  pollfd signal{.fd = signals_.descriptor(), .events = POLLIN};
  poll(&signal, 1, wait.count() > 0 ? static_cast<int>(wait.count()) : 0);
  if (signals_.received()) return std::nullopt;

  std::vector<Neighbours::Outline> others;
  if (neighbours_)
    others = neighbours_->meet(
        (simulator_.truth().pose * sim::polygon(scenario_.robot.footprint.corners())).points);

  std::unique_lock lock(mutex_);
  obstacles_changed_ |= std::exchange(view_.neighbours, others) != others;
  const auto period = std::chrono::duration_cast<Clock::duration>(
      std::chrono::duration<double>(scenario_.period / view_.pace));
  // Time lost on a busy machine is not made up for, as the robot would seem to leap.
  due_ = std::max(due_ + period, Clock::now());
  if (simulator_.truth().clearance <= 0 && view_.truth.clearance > 0) ++view_.collisions;
  view_.truth = simulator_.truth();
  if (std::exchange(obstacles_changed_, false)) {
    std::vector<sim::Body> bodies;
    bodies.reserve(view_.obstacles.size() + others.size());
    for (const auto& [id, body] : view_.obstacles) bodies.push_back(body);
    lock.unlock();
    for (Neighbours::Outline& other : others)
      bodies.push_back({.shape = sim::polygon(std::move(other))});
    simulator_.set_obstacles(bodies);
  } else {
    lock.unlock();
  }
  return links::LinkInput{.observation = simulator_.observe()};
}

Sandbox::View Sandbox::view() const {
  const std::scoped_lock lock(mutex_);
  return view_;
}

void Sandbox::set_pace(double pace) {
  if (!(pace >= kLeastPace && pace <= kMostPace)) {
    formats::refuse("the pace is {}; it must be from {} to {}", pace, kLeastPace, kMostPace);
  }
  const std::scoped_lock lock(mutex_);
  view_.pace = pace;
}

std::size_t Sandbox::drop(Disc disc) {
  if (!(disc.radius >= 0.02 && disc.radius <= 10)) {
    formats::refuse("the radius is {}; it must be from 0.02 to 10 m", disc.radius);
  }
  const std::scoped_lock lock(mutex_);
  if (view_.obstacles.size() >= kMostObstacles) {
    formats::refuse("there is room for only {} obstacles", kMostObstacles);
  }
  put(last_id_ + 1, {.shape = sim::disc(disc.centre, disc.radius)});
  return ++last_id_;
}

void Sandbox::move(std::size_t id, Vec2 centre) {
  const std::scoped_lock lock(mutex_);
  sim::Body body = obstacle(id);
  body.shape = Pose2{centre - body.shape_at(view_.truth.t).bounds().centre} * body.shape;
  put(id, body);
}

void Sandbox::remove(std::size_t id) {
  const std::scoped_lock lock(mutex_);
  obstacle(id);
  view_.obstacles.erase(id);
  obstacles_changed_ = true;
}

const sim::Body& Sandbox::obstacle(std::size_t id) const {
  const auto found = view_.obstacles.find(id);
  if (found == view_.obstacles.end()) formats::refuse("there is no obstacle {}", id);
  return found->second;
}

void Sandbox::put(std::size_t id, const sim::Body& body) {
  const sim::Truth& truth = view_.truth;
  if (sim::gap_between(body.shape_at(truth.t), scenario_.robot.footprint, truth.pose) <= 0) {
    formats::refuse("the robot stands there");
  }
  view_.obstacles[id] = body;
  obstacles_changed_ = true;
}

}  // namespace retrace::console
