#pragma once

#include <exception>
#include <optional>
#include <span>
#include <utility>

#include "retrace/map/map.hpp"

namespace retrace::map {

/// A submap has not come from the disk in time. Whatever asked for it tries again at the next step.
class LateError : public std::exception {
 public:
  const char* what() const noexcept override { return "the map is late from the disk"; }
};

/// Runs `action`, and returns false where a late submap cut it short.
template <typename Action>
bool unless_late(const Action& action) {
  try {
    action();
    return true;
  } catch (const LateError&) {
    return false;
  }
}

/// Decides which of a step's reads are late. One number tells the outcome, so a flight can record
/// it and a replay impose it. Between steps, every read waits.
class ReadGate {
 public:
  /// Reads that could be foreseen never wait. The others, such as the first of a search, may wait
  /// this long for a disk that is at work, in all in one step, s.
  static constexpr double kPatience = 0.03;

  ReadGate() = default;

  void begin_live_step() { *this = ReadGate(kPatience, std::nullopt); }
  void begin_replayed_step(std::optional<std::size_t> first_late) {
    *this = ReadGate(std::nullopt, first_late);
  }
  /// The first read that was late.
  std::optional<std::size_t> end_step() { return std::exchange(*this, {}).first_late(); }

  /// Throws LateError.
  void admit(const Map& map, ViewId view);
  std::optional<std::size_t> first_late() const {
    return is_late_ ? std::optional(reads_) : std::nullopt;
  }

 private:
  ReadGate(std::optional<double> patience, std::optional<std::size_t> imposed)
      : patience_(patience), imposed_(imposed) {}

  std::optional<double> patience_;
  std::optional<std::size_t> imposed_;
  std::size_t reads_ = 0;  ///< That were in time
  bool is_late_ = false;
};

/// How the algorithms read a map. With a gate, each read of a submap may throw LateError. The map
/// and the gate must outlive it.
class Reader {
 public:
  Reader(const Map& map, ReadGate* gate = nullptr) : map_(&map), gate_(gate) {}

  const PoseGraph& graph() const { return map_->graph(); }
  /// For its paths, which are never late.
  const Map& ungated() const { return *map_; }

  Submap submap(VertexId vertex) const { return admit({vertex}).submap(vertex); }
  Submap experience_submap(ExperienceId id) const {
    return admit({id.vertex, id.slot}).experience_submap(id);
  }
  Submap view(VertexId vertex, std::optional<std::uint8_t> slot) const {
    return admit({vertex, slot}).view(vertex, slot);
  }

  void read_ahead(std::span<const ViewId> views) const { map_->read_ahead(views); }
  /// The same for every view of some vertices.
  void read_ahead(std::span<const VertexId> vertices) const;

 private:
  const Map& admit(ViewId view) const;

  const Map* map_;
  ReadGate* gate_;
};

}  // namespace retrace::map
