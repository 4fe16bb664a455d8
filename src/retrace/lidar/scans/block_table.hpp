#pragma once

#include <cstdint>
#include <vector>

namespace retrace::lidar {

/// Numbers the blocks of a grid from one, and keeps a bit for each of their 64 cubes. Half of all
/// look-ups find nothing, and a general hash map then takes a branch that cannot be foreseen. Here
/// they find block zero, which is always empty.
class BlockTable {
 public:
  struct Entry {
    std::uint64_t key = 0;
    std::uint64_t occupied = 0;
    std::uint32_t next = 0;  ///< In its slot
  };

  static std::uint64_t key_of(int x, int y, int z) {
    const auto field = [](int value) { return static_cast<std::uint64_t>(value) & 0x1fffff; };
    return field(x) | field(y) << 21 | field(z) << 42;
  }

  std::uint32_t find(std::uint64_t key) const {
    std::uint32_t block = slots_[slot_of(key)];
    // The product is zero at the end of a slot's list and at the key alike.
    while (block * static_cast<std::uint32_t>(entries_[block].key != key) != 0) [[unlikely]]
      block = entries_[block].next;
    return block;
  }

  /// The key must be new.
  std::uint32_t insert(std::uint64_t key) {
    reserve(entries_.size());
    entries_.push_back({.key = key});
    link(static_cast<std::uint32_t>(entries_.size() - 1));
    return static_cast<std::uint32_t>(entries_.size() - 1);
  }

  void reserve(std::size_t blocks) {
    constexpr std::size_t kSlotsForABlock = 8;
    if (kSlotsForABlock * blocks <= slots_.size()) return;
    while (std::size_t{1} << bits_ < kSlotsForABlock * blocks) ++bits_;
    slots_.assign(std::size_t{1} << bits_, 0);
    for (std::uint32_t block = 1; block < entries_.size(); ++block) link(block);
  }

  std::uint64_t occupied(std::uint32_t block) const { return entries_[block].occupied; }
  void occupy(std::uint32_t block, int bit) { entries_[block].occupied |= std::uint64_t{1} << bit; }

 private:
  std::size_t slot_of(std::uint64_t key) const { return key * 0x9e3779b97f4a7c15 >> (64 - bits_); }
  void link(std::uint32_t block) {
    std::uint32_t& first = slots_[slot_of(entries_[block].key)];
    entries_[block].next = first;
    first = block;
  }

  int bits_ = 8;
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(std::size_t{1} << bits_);
  std::vector<Entry> entries_ = std::vector<Entry>(1);
};

}  // namespace retrace::lidar
