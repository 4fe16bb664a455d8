#include "retrace/lidar/localization/cross_check.hpp"

#include <utility>

namespace retrace::lidar {
namespace {

constexpr double kProofDistance = 20;
constexpr double kMissingOnceProven = 0.5;

double absent_pieces(const Evidence& evidence) {
  return evidence.walls.absent + evidence.things.absent;
}

}  // namespace

void CrossCheck::begin(const Evidence& accepted) {
  *this = {};
  excused_ = accepted.walls.absent_share();
}

Tracking::Objection CrossCheck::objection_to(const Evidence& evidence) const {
  constexpr double kSuddenFit = 0.06;
  constexpr double kSuddenlyAbsent = 4;
  constexpr double kSuddenScatter = 2;
  if (usual_) {
    const bool has_vanished = evidence.fit < usual_->fit - kSuddenFit - 5 * unrest_ &&
                              absent_pieces(evidence) > 1.5 * usual_->absent + kSuddenlyAbsent;
    const bool have_posts_moved =
        usual_->post_scatter > 0 &&
        evidence.post_scatter() > kSuddenScatter * usual_->post_scatter + 0.5;
    if ((has_vanished && !has_new_view_) || have_posts_moved)
      return Tracking::Objection::sudden_change;
  }
  const double allowed = is_proven() && strict_for_ <= 0 ? kMissingOnceProven : kMissingWalls;
  return evidence.lacks_walls(excused_ + allowed) ? Tracking::Objection::contradiction
                                                  : Tracking::Objection::none;
}

bool CrossCheck::is_proven() const { return proof_ >= kProofDistance; }

void CrossCheck::accept(const Evidence& evidence, double stride) {
  const Usual now{evidence.fit, absent_pieces(evidence), evidence.post_scatter()};
  Usual before = usual_.value_or(now);
  if (std::exchange(has_new_view_, false)) before = {now.fit, now.absent, before.post_scatter};
  const double change = std::abs(now.fit - before.fit);
  unrest_ = std::lerp(unrest_, change, change > unrest_ ? 0.3 : 0.02);
  const bool has_posts = before.post_scatter > 0 && now.post_scatter > 0;
  usual_ = {std::lerp(before.fit, now.fit, 0.5), std::lerp(before.absent, now.absent, 0.5),
            has_posts ? std::lerp(before.post_scatter, now.post_scatter, 0.2) : now.post_scatter};
  const Evidence::Count& things = evidence.things;
  if (things.present >= 3 && things.absent_share() < 0.7) proof_ += stride;
  strict_for_ -= stride;
  if (evidence.walls.absent_share() < excused_ / 2) excused_ = 0;
}

}  // namespace retrace::lidar
