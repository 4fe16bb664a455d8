#pragma once

#include <optional>
#include <vector>

#include "retrace/formats/flight/steps.hpp"
#include "retrace/formats/notify.hpp"

namespace retrace::formats {

/// Reads a flight recording's steps in order. A damaged file is read up to the damage, of which
/// `notify` hears, and what follows counts as after a gap.
class FlightReader {
 public:
  /// Throws InputError for a folder that holds no steps.
  FlightReader(std::filesystem::path folder, Notify notify);

  std::optional<FlightStep> next();
  /// Whether any step is missing before the last one that `next` gave.
  bool is_past_gap() const { return is_past_gap_; }

 private:
  FlightStep next_in_segment();

  std::filesystem::path folder_;
  Notify notify_;
  std::vector<std::size_t> numbers_;
  std::size_t opened_ = 0;
  std::string segment_;
  std::size_t position_ = 0;
  bool is_past_gap_ = false;
};

}  // namespace retrace::formats
