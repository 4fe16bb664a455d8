#include "retrace/navigation/driving/retreat.hpp"

#include <gtest/gtest.h>

namespace retrace::navigation {
namespace {

std::optional<Path> way_back_of(const Retreat& retreat, double longest = INFINITY) {
  return retreat.way_back({}, Motion::reverse, {}, longest);
}

TEST(Retreat, AnotherLookIsOneMoreAttemptUnlessNoneIsEverAllowed) {
  Retreat retreat({}, 0.3, 2);
  for (int attempt = 0; attempt < 2; ++attempt) retreat.begin(checked(way_back_of(retreat)), 5);
  EXPECT_FALSE(way_back_of(retreat));
  retreat.allow_another();
  retreat.begin(checked(way_back_of(retreat)), 5);
  EXPECT_FALSE(way_back_of(retreat));

  Retreat forbidden({}, 0.3, 0);
  forbidden.allow_another();
  EXPECT_FALSE(way_back_of(forbidden));
}

TEST(Retreat, ItGoesNoFurtherThanItIsLet) {
  const Retreat retreat({}, 0.3, 2);
  EXPECT_NEAR(checked(way_back_of(retreat, 0.4)).back().p, 0.4, 0.06);
  EXPECT_FALSE(way_back_of(retreat, 0.1));
  EXPECT_FALSE(way_back_of(retreat, 0));
}

}  // namespace
}  // namespace retrace::navigation
