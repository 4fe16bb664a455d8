#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "retrace/store/tables.hpp"

namespace retrace::store {

/// The changes to a map that are not in its file yet, and the thread that writes them. Changes that
/// cannot be written stay here and are tried again, so the file always holds an earlier state of
/// the map, whole. One thread changes the map; any may `find`.
class WriteQueue {
 public:
  /// Beyond this the queue reports a fault, at which a mission stops adding to it.
  static constexpr std::size_t kMostBytes = std::size_t{32} << 20;

  /// The tables must outlive it.
  explicit WriteQueue(Tables& tables) : tables_(tables) {}
  WriteQueue(const WriteQueue&) = delete;
  WriteQueue& operator=(const WriteQueue&) = delete;
  /// Makes a last attempt at what has been handed over.
  ~WriteQueue() { stop(); }

  void put(Row row, Record record);
  /// Empty for a row with no change.
  std::optional<Record> find(Row row) const;

  /// What has been put is to be written, all or none. It does not wait.
  void hand_over();
  /// The same, but it waits. Throws JobError.
  void commit();
  /// Why what was handed over is not reaching the file; empty while it is.
  std::string fault(bool may_wait);

  /// See Tables::share_with_readers. The thread does it too, once there is a file.
  void share_with_readers();
  /// Forgets what has been put but not handed over.
  void drop_open();
  /// Ends the thread, until the next `hand_over`.
  void stop();

 private:
  void close_batch();
  void run();
  /// The caller holds `disk_`. Throws as Tables::write does.
  void write_waiting(std::chrono::milliseconds patience);

  Tables& tables_;
  std::mutex disk_;  ///< Held for the whole of a write; `mutex_` never is

  mutable std::mutex mutex_;
  std::condition_variable wake_;
  Changes open_;  ///< The newest
  Changes waiting_;
  Changes writing_;
  std::string failure_;  ///< Of the last write
  bool is_stopping_ = false;

  std::thread writer_;
};

}  // namespace retrace::store
