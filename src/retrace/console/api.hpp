#pragma once

#include "retrace/console/atlas.hpp"
#include "retrace/console/desk.hpp"
#include "retrace/console/http.hpp"
#include "retrace/console/sandbox.hpp"
#include "retrace/console/tiles.hpp"

namespace retrace::console {

/// What stays the same while the console runs.
struct Setup {
  std::string map_name;  ///< Empty for a map that is kept in memory only
  Robot robot;
  NavigationOptions options;
  std::optional<Tiles> tiles;
  std::function<void()> keep_stop;   ///< Makes a stop outlast a restart, if that can be
  std::optional<Pose2> T_world_map;  ///< As the simulator's last run left it
};

/// The page and the routes of docs/console.md.
class Api {
 public:
  /// `graph` is the map's as the desk first saw it. `sandbox` is null for a real robot.
  Api(Setup setup, const PoseGraph& graph, Desk& desk, Sandbox* sandbox);

  /// Many threads may call this at once.
  Response handle(const Request& request);

 private:
  /// The latest step, and the atlas brought up to it, for as long as this lives.
  struct Present {
    std::unique_lock<std::mutex> lock;
    DeskView view;
  };
  Present present();

  std::string state();
  void align_world(const DeskView& view, const sim::Truth& truth);
  Sandbox& sandbox() const;

  Response get_setup(const Request& request);
  Response get_state(const Request& request);
  Response get_stream(const Request& request);
  Response get_network(const Request& request);
  Response get_outline(const Request& request);
  Response get_route(const Request& request);
  Response get_history(const Request& request);
  Response get_stale(const Request& request);
  Response get_robot(const Request& request);
  Response post_stop(const Request& request);
  Response post_release(const Request& request);
  Response post_drive(const Request& request);
  Response post_goal(const Request& request);
  Response post_preview(const Request& request);
  Response post_pace(const Request& request);
  Response post_drop(const Request& request);
  Response post_move(const Request& request);
  Response post_remove(const Request& request);

  Setup setup_;
  Desk& desk_;
  Sandbox* sandbox_;

  std::mutex mutex_;  ///< Among clients; neither the control loop nor a stop ever waits for it
  Atlas atlas_;
  Pose2 T_world_map_;
};

}  // namespace retrace::console
