#include "retrace/store/read_ahead.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace retrace::store {

std::size_t ReadAhead::Slot::bytes() const {
  constexpr std::size_t kOverhead = 1000;
  return kOverhead + (stored.submap ? stored.submap->size() : 0);
}

ReadAhead::ReadAhead(Load load) : load_(std::move(load)), reader_([this] { run(); }) {}

ReadAhead::~ReadAhead() {
  {
    const std::scoped_lock lock(mutex_);
    is_stopping_ = true;
  }
  asked_.notify_one();
  reader_.join();
}

std::pair<std::shared_ptr<ReadAhead::Slot>, bool> ReadAhead::use(ViewId view) {
  const auto [entry, is_new] = slots_.try_emplace(view);
  if (is_new) entry->second = std::make_shared<Slot>(Slot{.view = view});
  entry->second->last_use = ++uses_;
  return {entry->second, is_new};
}

void ReadAhead::make_room() {
  std::size_t bytes = 0;
  for (const auto& [view, slot] : slots_) bytes += slot->bytes();
  if (bytes <= kMostBytes) return;
  std::vector<std::shared_ptr<Slot>> done;
  for (const auto& [view, slot] : slots_) {
    if (slot->is_done) done.push_back(slot);
  }
  std::ranges::sort(done, {}, &Slot::last_use);
  for (auto slot = done.begin(); slot != done.end() && bytes > kMostBytes / 4 * 3; ++slot) {
    bytes -= (*slot)->bytes();
    slots_.erase((*slot)->view);
  }
}

void ReadAhead::want(std::span<const ViewId> views) {
  const std::scoped_lock lock(mutex_);
  const std::size_t known = slots_.size();
  for (const ViewId view : views) {
    if (auto [slot, is_new] = use(view); is_new) queue_.push_back(std::move(slot));
  }
  if (slots_.size() == known) return;
  make_room();
  asked_.notify_one();
}

ReadAhead::Clock::duration ReadAhead::disk_time() const {
  return past_reads_ + (reading_since_ ? Clock::now() - *reading_since_ : Clock::duration{});
}

bool ReadAhead::await(ViewId view, double& patience) {
  std::unique_lock lock(mutex_);
  const auto [slot, is_new] = use(view);
  if (slot->is_done) return true;
  if (is_new) make_room();
  std::erase(queue_, slot);
  queue_.push_front(slot);
  asked_.notify_one();
  for (Clock::duration counted = past_reads_;;) {
    const Clock::duration now = disk_time();
    patience -= std::chrono::duration<double>(now - std::exchange(counted, now)).count();
    if (slot->is_done || patience <= 0) return slot->is_done;
    loaded_.wait_for(lock, std::chrono::duration<double>(patience));
  }
}

std::optional<StoredView> ReadAhead::find(ViewId view) {
  const std::scoped_lock lock(mutex_);
  const auto entry = slots_.find(view);
  if (entry == slots_.end() || !entry->second->is_done) return std::nullopt;
  if (const std::exception_ptr error = entry->second->error) {
    slots_.erase(entry);
    std::rethrow_exception(error);
  }
  return entry->second->stored;
}

void ReadAhead::replace(ViewId view, StoredView stored) {
  const std::scoped_lock lock(mutex_);
  // A read that is under way then fills a slot which nobody looks at.
  slots_[view] = std::make_shared<Slot>(
      Slot{.view = view, .is_done = true, .stored = std::move(stored), .last_use = ++uses_});
  make_room();
}

void ReadAhead::run() {
  std::unique_lock lock(mutex_);
  while (true) {
    asked_.wait(lock, [this] { return is_stopping_ || !queue_.empty(); });
    if (is_stopping_) return;
    const std::shared_ptr<Slot> slot = std::move(queue_.front());
    queue_.pop_front();
    if (slot->is_done) continue;
    reading_since_ = reading_since_.value_or(Clock::now());
    lock.unlock();
    StoredView stored;
    std::exception_ptr error;
    try {
      stored = load_(slot->view);
    } catch (const LockedError&) {
      lock.lock();
      queue_.push_front(slot);
      continue;
    } catch (const std::exception&) {
      error = std::current_exception();
    }
    lock.lock();
    past_reads_ = disk_time();
    reading_since_.reset();
    slot->stored = std::move(stored);
    slot->error = error;
    slot->is_done = true;
    loaded_.notify_one();
  }
}

}  // namespace retrace::store
