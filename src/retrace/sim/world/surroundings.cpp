#include "retrace/sim/surroundings.hpp"

#include <algorithm>

namespace retrace::sim {

void Surroundings::add(const Body& body) {
  if (body.is_fixed() && body.shape.kind == Shape::Kind::wall) {
    const std::vector<Vec2> posts = body.shape.outline(kTileSide);
    for (std::size_t i = 1; i < posts.size(); ++i) add_piece(wall({posts[i - 1], posts[i]}));
  } else if (body.is_fixed() && body.shape.bounds().radius <= kTileSide) {
    add_piece(body.shape);
  } else {
    untiled_.emplace_back(body, body.shape.bounds());
  }
}

void Surroundings::add_piece(Shape shape) {
  const Disc bounds = shape.bounds();
  tiles_[tile_of(bounds.centre)].push_back({std::move(shape), bounds});
}

double Surroundings::clearance(const Footprint& footprint, const Pose2& pose, double t,
                               double most) const {
  double least = most;
  for_each_near(pose.position, footprint.radius() + most, t, [&](const Shape& shape) {
    if (shape.distance_to(pose.position) - footprint.radius() >= least) return;
    least = std::min(least, gap_between(shape, footprint, pose));
  });
  return least;
}

}  // namespace retrace::sim
