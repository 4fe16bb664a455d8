#pragma once

#include <functional>

#include "retrace/cli/support/arguments.hpp"
#include "retrace/map/map.hpp"
#include "retrace/navigation/navigator.hpp"

namespace retrace::fleet {
class Link;
class Shelf;
}  // namespace retrace::fleet

namespace retrace::cli {

/// A mission's map and navigator. With --fleet it is in a fleet, whose master may have both
/// replaced. The arguments must outlive it, and it must outlive the link that it joins.
class Post {
 public:
  static void add_option(Parser& command, SharedArguments& arguments);

  /// Opens the map: that at `path`, the one that a master has enabled in its place, or without a
  /// path one in memory.
  Post(const SharedArguments& arguments, const std::optional<std::filesystem::path>& path,
       Robot robot, NavigationOptions options);
  Post(const Post&) = delete;
  Post& operator=(const Post&) = delete;
  ~Post();

  Map& map() { return *map_; }
  std::string map_name() const;
  /// Once. The reference holds through a change of maps.
  Navigator& begin(const std::vector<Goal>& goals);
  /// `robot`, with the master on it if there is one.
  std::unique_ptr<links::Link> join(std::unique_ptr<links::Link> robot);
  /// After each step. `on_switch` is called with the new map in place, while the old one lives.
  void follow(const Observation& observation, const std::function<void()>& on_switch = {});

 private:
  std::unique_ptr<Map> try_to_open(const MapEdition& edition, std::string& fault);

  const SharedArguments& arguments_;
  Robot robot_;
  NavigationOptions options_;
  fleet::Options link_options_;
  fleet::Address address_;
  std::filesystem::path path_;
  std::unique_ptr<fleet::Shelf> shelf_;  ///< Null outside a fleet
  fleet::Link* link_ = nullptr;          ///< Null in a replay too
  std::unique_ptr<Map> map_;
  std::optional<Navigator> navigator_;
};

}  // namespace retrace::cli
