#include "retrace/store/write_queue.hpp"

#include <utility>

namespace retrace::store {
namespace {

/// A log is taught at hundreds of its seconds to one of the disk's, so commits are gathered.
constexpr std::chrono::milliseconds kShortestCommitGap{200};

std::size_t bytes_of(const Changes& changes) {
  constexpr std::size_t kRowOverhead = 100;
  std::size_t bytes = 0;
  for (const auto& [row, record] : changes) bytes += kRowOverhead + (record ? record->size() : 0);
  return bytes;
}

/// Where both have a row, that of `newer` stays.
void add_older(Changes& newer, Changes& older) {
  newer.merge(older);
  older.clear();
}

}  // namespace

void WriteQueue::put(Row row, Record record) {
  const std::scoped_lock lock(mutex_);
  open_[row] = std::move(record);
}

std::optional<Record> WriteQueue::find(Row row) const {
  const std::scoped_lock lock(mutex_);
  for (const Changes* changes : {&open_, &waiting_, &writing_}) {
    if (const auto found = changes->find(row); found != changes->end()) return found->second;
  }
  return std::nullopt;
}

void WriteQueue::close_batch() {
  const std::scoped_lock lock(mutex_);
  for (auto& [row, record] : open_) waiting_[row] = std::move(record);
  open_.clear();
  wake_.notify_one();
}

void WriteQueue::hand_over() {
  close_batch();
  if (!writer_.joinable()) writer_ = std::thread([this] { run(); });
}

void WriteQueue::commit() {
  close_batch();
  try {
    const std::scoped_lock disk(disk_);
    write_waiting(Database::kUsualPatience);
  } catch (const LockedError& error) {
    throw JobError(error.what());  // A lock is no fault of the input's
  }
}

std::string WriteQueue::fault(bool may_wait) {
  {
    const std::scoped_lock lock(mutex_);
    if (!failure_.empty() || bytes_of(waiting_) + bytes_of(writing_) <= kMostBytes) return failure_;
  }
  if (!may_wait) return "the disk is too slow, or another process has the map locked";
  try {
    const std::scoped_lock disk(disk_);
    write_waiting(Database::kUsualPatience);
    return {};
  } catch (const std::runtime_error& error) {
    return error.what();
  }
}

void WriteQueue::share_with_readers() {
  const std::scoped_lock disk(disk_);
  tables_.share_with_readers(Database::kUsualPatience);
}

void WriteQueue::drop_open() {
  const std::scoped_lock lock(mutex_);
  open_.clear();
}

void WriteQueue::stop() {
  if (!writer_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    is_stopping_ = true;
  }
  wake_.notify_one();
  writer_.join();
  is_stopping_ = false;
}

void WriteQueue::run() {
  for (bool is_last = false; !is_last;) {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [this] { return is_stopping_ || !waiting_.empty(); });
    is_last = is_stopping_;
    lock.unlock();
    try {
      // A writer that waited for a lock would keep readers out meanwhile, the drive's own too.
      const std::scoped_lock disk(disk_);
      write_waiting(is_last ? Database::kUsualPatience : std::chrono::milliseconds{});
      if (!is_last) tables_.share_with_readers({});
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): `failure_` has it
    }
    lock.lock();
    wake_.wait_for(lock, kShortestCommitGap, [this] { return is_stopping_; });
  }
}

void WriteQueue::write_waiting(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  if (waiting_.empty()) return;
  writing_ = std::exchange(waiting_, {});
  lock.unlock();
  try {
    tables_.write(writing_, patience);
  } catch (const std::exception& error) {
    lock.lock();
    add_older(waiting_, writing_);
    if (dynamic_cast<const LockedError*>(&error) == nullptr) failure_ = error.what();
    throw;
  }
  lock.lock();
  writing_.clear();
  failure_.clear();
}

}  // namespace retrace::store
