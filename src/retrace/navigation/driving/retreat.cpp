#include "retrace/navigation/driving/retreat.hpp"

#include <algorithm>

#include "retrace/planning/margin.hpp"

namespace retrace::navigation {

void Retreat::note_advance(const Pose2& pose, double progress) {
  constexpr double kPastTrouble = 2;
  trail_.record(pose);
  if (progress > trouble_ + kPastTrouble) attempts_ = 0;
}

void Retreat::reset() {
  way_.reset();
  trail_.clear();
}

std::optional<Path> Retreat::way_back(const Pose2& pose, Motion motion,
                                      const ObstacleField& obstacles, double longest) const {
  constexpr double kShortest = 0.25;
  constexpr double kShortOfContact = 0.05;
  if (attempts_ >= most_attempts_) return std::nullopt;
  if (motion == Motion::reverse && robot_.limits.reverse_speed <= 0) return std::nullopt;
  const Footprint& body = robot_.footprint;
  const double size = 0.5 + body.radius() + robot_.least_turn_radius();
  Path way = trail_.way_back(pose, motion, std::min(size * (1 + 0.5 * attempts_), longest));
  if (way.size() < 2) return std::nullopt;
  const Margin margin(obstacles.clearance(body, pose, margin_), body, obstacles, pose, 0);
  if (const auto contact = first_contact(way, body, obstacles, margin, kShortOfContact)) {
    way = slice(way, 0, *contact - kShortOfContact);
  }
  if (way.back().p < kShortest) return std::nullopt;
  return way;
}

void Retreat::begin(const Path& way, double progress) {
  way_.emplace(way);
  backed_ = 0;
  trouble_ = attempts_++ == 0 ? progress : std::max(trouble_, progress);
}

void Retreat::end(const Pose2& pose) {
  way_.reset();
  trail_.rewind_to(pose);
}

double Retreat::locate(const Pose2& pose) {
  backed_ = track().project(pose, backed_ - 0.5, backed_ + 0.5);
  return backed_;
}

}  // namespace retrace::navigation
