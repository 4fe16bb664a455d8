#pragma once

#include <cstdint>
#include <memory>

#include "retrace/control/controller_options.hpp"
#include "retrace/lidar/lidar_options.hpp"
#include "retrace/navigation/fleet_options.hpp"
#include "retrace/navigation/goto_options.hpp"
#include "retrace/navigation/job_options.hpp"
#include "retrace/navigation/memory.hpp"
#include "retrace/navigation/network_options.hpp"
#include "retrace/planning/planner_options.hpp"
#include "retrace/reactive/explore_options.hpp"
#include "retrace/safety/safety_monitor.hpp"
#include "retrace/vision/vision_options.hpp"

namespace retrace {

struct Agenda;
class History;
struct Narrow;
class Settings;

struct RecoveryOptions {
  int attempts = 3;
  double patience = 2.5;
  double arrival_distance = 0.08;
  double arrival_angle = 0.1;
};

/// Every setting of the navigator.
struct NavigationOptions {
  double speed = 0;
  double corridor = 2.5;
  double margin = 0.3;
  std::uint64_t seed = 1;
  LidarOptions lidar;
  VisionOptions vision;
  PlannerOptions planner;
  ControllerOptions controller;
  RecoveryOptions recovery;
  SafetyOptions safety;
  NetworkOptions network;
  GotoOptions go_to;
  ExploreOptions explore;
  /// A robot is moving meanwhile, so no step waits for the map's disk. Logs and simulations do
  /// wait.
  bool is_live = false;
  /// What earlier drives have learned, to which this one adds. Without it, it starts afresh.
  std::shared_ptr<RobotMemory> memory;
  JobOptions jobs;
  BatteryOptions battery;
  /// A mission takes up the work that this holds, and keeps its own in it.
  std::shared_ptr<Agenda> agenda;
  /// A mission adds to it.
  std::shared_ptr<History> history;
  FleetOptions fleet;
  /// Routes keep off these. A mission finds them itself.
  std::shared_ptr<const std::vector<Narrow>> narrows;
};

void declare(Settings& settings, NavigationOptions& options);

}  // namespace retrace
