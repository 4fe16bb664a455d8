#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <thread>

#include "retrace/map/map.hpp"
#include "retrace/store/tables.hpp"

namespace retrace::store {

/// A view's records, as they are stored.
struct StoredView {
  Record submap;
  Record experience;  ///< Null for a taught view
};

/// Fetches views on a thread of its own, and keeps those that were wanted last. One other thread
/// uses it.
class ReadAhead {
 public:
  static constexpr std::size_t kMostBytes = std::size_t{64} << 20;

  /// It is called on the thread, and again for as long as it throws LockedError.
  using Load = std::function<StoredView(ViewId)>;

  explicit ReadAhead(Load load);
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;
  ~ReadAhead();

  void want(std::span<const ViewId> views);
  /// As Map::is_at_hand. Only the disk's time counts against `patience`, so a busy processor makes
  /// nothing late; and all of a read that is under way does, so a stalled disk is not waited for.
  bool await(ViewId view, double& patience);
  /// Empty where it is not at hand. Throws what loading it threw, once.
  std::optional<StoredView> find(ViewId view);
  /// The view has been given new records.
  void replace(ViewId view, StoredView stored);

 private:
  using Clock = std::chrono::steady_clock;

  struct Slot {
    ViewId view;
    bool is_done = false;
    StoredView stored;
    std::exception_ptr error;
    std::uint64_t last_use = 0;

    std::size_t bytes() const;
  };

  /// The slot of a view, and whether it is new.
  std::pair<std::shared_ptr<Slot>, bool> use(ViewId view);
  void make_room();
  void run();
  Clock::duration disk_time() const;

  Load load_;
  std::mutex mutex_;
  std::condition_variable asked_;
  std::condition_variable loaded_;
  std::map<ViewId, std::shared_ptr<Slot>> slots_;
  std::deque<std::shared_ptr<Slot>> queue_;
  std::uint64_t uses_ = 0;
  Clock::duration past_reads_{};  ///< The time that they took
  std::optional<Clock::time_point> reading_since_;
  bool is_stopping_ = false;
  std::thread reader_;
};

}  // namespace retrace::store
