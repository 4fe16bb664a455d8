#include <gtest/gtest.h>

#include <atomic>

#include "retrace/core/checked.hpp"
#include "retrace/store/read_ahead.hpp"
#include "retrace/store/write_queue.hpp"
#include "support/scratch.hpp"
#include "support/simulated_disk.hpp"

namespace retrace::store {
namespace {

Record megabyte_of(char letter) { return std::make_shared<const std::string>(1 << 20, letter); }

TEST(WriteQueue, SaysWhenItIsFullAndStillLosesNothing) {
  const testing::SimulatedDisk disk;
  const testing::Scratch folder;
  Tables tables(folder / "map", std::make_unique<Claim>(folder / "map"));
  WriteQueue queue(tables);
  testing::SimulatedDisk::stall(true);
  std::int64_t rows = 0;
  for (; queue.fault(false).empty() && rows < 100; ++rows) {
    queue.put({MapTable::submaps, rows}, megabyte_of('a'));
    queue.hand_over();
  }
  EXPECT_EQ(rows, WriteQueue::kMostBytes >> 20);
  queue.put({MapTable::submaps, 0}, megabyte_of('b'));
  EXPECT_EQ(checked(queue.find({MapTable::submaps, 0}))->front(), 'b');

  testing::SimulatedDisk::stall(false);
  EXPECT_EQ(queue.fault(true), "");
  queue.commit();
  EXPECT_FALSE(queue.find({MapTable::submaps, 0}));
  EXPECT_EQ(tables.read({MapTable::submaps, 0})->front(), 'b');
  EXPECT_EQ(tables.read({MapTable::submaps, rows - 1})->front(), 'a');
}

TEST(ReadAhead, KeepsWhatWasUsedLastWithinItsSize) {
  ReadAhead views([](ViewId) { return StoredView{.submap = megabyte_of('a')}; });
  double patience = 600;
  for (VertexId vertex = 0; vertex < 200; ++vertex) {
    ASSERT_TRUE(views.await({vertex}, patience) && views.await({0}, patience));
  }
  std::size_t kept = 0;
  for (VertexId vertex = 0; vertex < 200; ++vertex) kept += views.find({vertex}) ? 1 : 0;
  EXPECT_LE(kept << 20, ReadAhead::kMostBytes);
  EXPECT_TRUE(views.find({0}) && views.find({199}) && !views.find({1}));
}

TEST(ReadAhead, OutlastsALockAndPassesOnDamage) {
  std::atomic<int> loads = 0;
  ReadAhead views([&](ViewId view) {
    if (++loads < 3) throw LockedError("locked");
    if (view.vertex == 1) throw InputError("damaged");
    return StoredView{.submap = megabyte_of('a')};
  });
  double patience = 600;
  ASSERT_TRUE(views.await({0}, patience) && views.await({1}, patience));
  EXPECT_TRUE(views.find({0}));
  EXPECT_THROW(views.find({1}), InputError);
}

}  // namespace

}  // namespace retrace::store
