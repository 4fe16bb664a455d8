#pragma once

#include <cstddef>
#include <vector>

namespace retrace::report {

/// Evenly spaced items of a sequence of any length, with its first and last, in bounded memory.
template <typename Item>
class Thinned {
 public:
  explicit Thinned(std::size_t most) : most_(most) {}

  void add(Item item) {
    if (last_is_extra_) items_.pop_back();
    if (items_.size() >= most_) halve();
    last_is_extra_ = count_++ % stride_ != 0;
    items_.push_back(std::move(item));
  }

  const std::vector<Item>& items() const { return items_; }

 private:
  void halve() {
    const std::size_t kept = (items_.size() + 1) / 2;
    for (std::size_t i = 1; i < kept; ++i) items_[i] = std::move(items_[2 * i]);
    items_.resize(kept);
    stride_ *= 2;
  }

  std::size_t most_;
  std::size_t count_ = 0;
  std::size_t stride_ = 1;
  bool last_is_extra_ = false;
  std::vector<Item> items_;
};

}  // namespace retrace::report
