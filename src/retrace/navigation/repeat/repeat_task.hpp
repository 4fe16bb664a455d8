#pragma once

#include <functional>
#include <memory>

#include "retrace/navigation/repeat/journey.hpp"
#include "retrace/navigation/repeat/parking.hpp"
#include "retrace/navigation/repeat/recovery.hpp"
#include "retrace/navigation/repeat/route_choice.hpp"

namespace retrace::navigation {

/// The work on one trip. Whatever throws InputError means that the trip cannot be made.
class RepeatTask {
 public:
  /// It is called once, when the robot has been found.
  using TripMaker = std::function<Trip(const Whereabouts& robot)>;

  /// The site and the gates must outlive it. It may throw map::LateError.
  RepeatTask(Site& site, Gates& gates, TripMaker make_trip);
  RepeatTask(const RepeatTask&) = delete;
  RepeatTask& operator=(const RepeatTask&) = delete;

  /// From a scan to a command, which says `arrived` once the trip is over.
  Proposal step(const Observation& observation, const Tick& tick, Status& status,
                MissionState& state);
  /// A step of a paused mission, in which the robot only keeps its place on the map.
  Proposal pause(const Senses& senses, Status& status, MissionState& state);

  /// Where ways overlap, the next route is to begin on the one by this vertex.
  void set_off_by(VertexId vertex) { start_by_ = vertex; }
  /// Asks the maker for the trip anew, and takes that up in the next step without slowing.
  void renew() {
    choice_.reset();
    is_renewed_ = true;
  }

  /// Both are null until there is a route.
  RouteChoice* choice() { return choice_.get(); }
  const Journey* journey() const { return is_renewed_ ? nullptr : journey_.get(); }

 private:
  Location localize(const Senses& senses, Status& status);
  std::optional<Fix> keep_to_route(const Senses& senses, const Location& location,
                                   MissionState& state);
  std::optional<Sighting> changes(const Senses& senses, const Fix& fix);
  std::optional<Command> choose_route(const Senses& senses, const std::optional<Sighting>& sighting,
                                      MissionState& state);
  std::optional<NetworkRoute> better_route(const Senses& senses, const Sighting& sighting,
                                           const MissionState& state);
  bool have_rules_changed();
  Stretch stretch_ahead(const Senses& senses, MissionState& state);
  bool parks();
  Command arrive(Command claim, const Tick& tick, MissionState& state);
  std::vector<std::string> tags_beneath(const Guidance& guidance) const;
  Proposal recover(const Senses& senses, Command stop, Status& status);
  void remember(const Senses& senses, double clock, bool has_arrived);

  Site& site_;
  Gates& gates_;
  TripMaker make_trip_;
  NavigationOptions options_;
  TaughtRoute::Options shape_;
  std::unique_ptr<RouteChoice> choice_;
  std::unique_ptr<Journey> journey_;
  bool is_on_route_ = false;
  bool is_renewed_ = false;  ///< The journey is still on the route of an earlier trip
  std::optional<VertexId> start_by_;
  std::uint64_t markings_seen_ = 0;
  std::map<Spot, Rules> rules_seen_;
  double next_choice_ = 0;
  int cramped_frames_ = 0;  ///< In a row, that showed no room for the turn ahead
  std::optional<Parking> parking_;
  bool has_turned_at_end_ = false;
  Recovery recovery_;
  double next_checkpoint_ = 0;
};

}  // namespace retrace::navigation
