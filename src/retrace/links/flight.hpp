#pragma once

#include <memory>

#include "retrace/formats/flight/reader.hpp"
#include "retrace/links/link.hpp"

namespace retrace::links {

/// `link`, with each input and its answer recorded into `folder` once the answer has been sent.
std::unique_ptr<Link> with_flight_recorder(std::unique_ptr<Link> link,
                                           const std::filesystem::path& folder,
                                           std::uint64_t most_bytes, const Notify& notify);

/// How a replay's commands compare with the recorded ones.
struct ReplayVerdict {
  struct Difference {
    std::size_t step = 0;  ///< From one
    Command recorded;
    Command replayed;
  };

  std::size_t compared = 0;
  std::size_t differing = 0;
  /// The navigator has missed some of the drive by then, so these are run but not compared.
  std::size_t past_gap = 0;
  std::optional<Difference> first_difference;
};

/// Plays the robot's part of a recorded drive. `verdict` must outlive the link.
std::unique_ptr<Link> open_replay_link(formats::FlightReader reader, ReplayVerdict& verdict);

}  // namespace retrace::links
