// Compiles for as long as the stable headers of release 0.1 declare what they did.

#include "retrace/control/actuator_model.hpp"
#include "retrace/control/controller.hpp"
#include "retrace/core/command.hpp"
#include "retrace/core/error.hpp"
#include "retrace/core/footprint.hpp"
#include "retrace/core/goal.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/core/pose2.hpp"
#include "retrace/core/pose3.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/core/settings.hpp"
#include "retrace/core/stereo.hpp"
#include "retrace/formats/log.hpp"
#include "retrace/formats/robot_file.hpp"
#include "retrace/formats/route_file.hpp"
#include "retrace/map/map.hpp"
#include "retrace/navigation/explore.hpp"
#include "retrace/navigation/follow.hpp"
#include "retrace/navigation/goto.hpp"
#include "retrace/navigation/localize.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/navigation/mission_state.hpp"
#include "retrace/navigation/navigator.hpp"
#include "retrace/navigation/options.hpp"
#include "retrace/navigation/repeat.hpp"
#include "retrace/navigation/status.hpp"
#include "retrace/navigation/teach.hpp"
#include "retrace/obstacles/obstacle_field.hpp"
#include "retrace/planning/planner.hpp"
#include "retrace/planning/route_plan.hpp"
#include "retrace/reactive/explorer.hpp"
#include "retrace/reactive/woah.hpp"
#include "retrace/route/route.hpp"
#include "retrace/route/waypoint.hpp"
#include "retrace/safety/safety_monitor.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/sim/scenario.hpp"
#include "retrace/sim/scenery.hpp"
#include "retrace/sim/simulator.hpp"
#include "retrace/store/map_file.hpp"

namespace released {
using retrace::ActuatorModel, retrace::Actuators, retrace::Axis, retrace::Behaviour,
    retrace::BoundingLine, retrace::BoundingLines, retrace::CentredGrid, retrace::Channel,
    retrace::Circumstances, retrace::Clusters, retrace::Command, retrace::Control,
    retrace::ControlRequest, retrace::Controller, retrace::ControllerOptions, retrace::Covariance,
    retrace::Destination, retrace::Disc, retrace::Drive, retrace::DriveState, retrace::Edge,
    retrace::EdgeKind, retrace::Estimate, retrace::Experience, retrace::ExperienceId,
    retrace::ExploreOptions, retrace::Explorer, retrace::Fix, retrace::Footing, retrace::Footprint,
    retrace::Frame, retrace::FreeRay, retrace::Gap, retrace::GeoAnchor, retrace::Goal,
    retrace::GoalKind, retrace::GoalReport, retrace::GoalStage, retrace::GotoMethod,
    retrace::GotoOptions, retrace::Guidance, retrace::HeightPatch, retrace::Image,
    retrace::InputError, retrace::Interval, retrace::JobError, retrace::Keep, retrace::Knot,
    retrace::Landmark, retrace::LaserScan, retrace::LateralCost, retrace::LidarOptions,
    retrace::Limits, retrace::LineFit, retrace::Localization, retrace::Log, retrace::LogOptions,
    retrace::Look, retrace::Map, retrace::Margin, retrace::MeasuredPath, retrace::MemoryMap,
    retrace::MergeState, retrace::MissionState, retrace::Momentum, retrace::Motion, retrace::Mover,
    retrace::MoverTracker, retrace::MpcConstraint, retrace::MpcInput, retrace::MpcMode,
    retrace::MpcProblem, retrace::MpcSolution, retrace::MpcStage, retrace::MpcState,
    retrace::NavigationOptions, retrace::Navigator, retrace::NetworkOptions, retrace::NetworkRoute,
    retrace::Notify, retrace::Observation, retrace::ObstacleField, retrace::Occupancy,
    retrace::OccupancyGrid, retrace::Pass, retrace::Path, retrace::PathPoint, retrace::Place,
    retrace::Plan, retrace::Planner, retrace::PlannerOptions, retrace::Point3f, retrace::PointCloud,
    retrace::PointTransform, retrace::Polyline, retrace::Pose2, retrace::Pose3, retrace::PoseGraph,
    retrace::Problem, retrace::Proposal, retrace::Quaternion, retrace::Query, retrace::Random,
    retrace::RecoveryOptions, retrace::Robot, retrace::RobotFile, retrace::Route,
    retrace::RouteCost, retrace::RouteFile, retrace::RouteFileOptions, retrace::RoutePlan,
    retrace::RouteRequest, retrace::Run, retrace::RunId, retrace::SafetyMonitor,
    retrace::SafetyOptions, retrace::SchedulerOptions, retrace::SearchScope, retrace::SearchTree,
    retrace::Sensor, retrace::Settings, retrace::Sighting, retrace::SolidPoint, retrace::Space,
    retrace::SpeedCriteria, retrace::SpeedProfile, retrace::Spot, retrace::Stance, retrace::Status,
    retrace::SteadyClock, retrace::StereoCamera, retrace::StereoPair, retrace::Stop,
    retrace::Submap, retrace::SubmapCache, retrace::Target, retrace::Terrain, retrace::TerrainCell,
    retrace::Tick, retrace::Track, retrace::Tracking, retrace::TrackingLimits, retrace::Twist,
    retrace::UncertainPose, retrace::Vec2, retrace::Vec3, retrace::Vehicle, retrace::Velocity,
    retrace::Vertex, retrace::VertexId, retrace::Veto, retrace::ViewKey, retrace::VisionOptions,
    retrace::Way, retrace::WayFinder, retrace::Waypoint, retrace::Whereabouts, retrace::Widths,
    retrace::Woah, retrace::WoahGoal, retrace::WoahOptions, retrace::Wormhole, retrace::Yaml,
    retrace::angle_of, retrace::arc, retrace::between, retrace::check_map, retrace::compact_map,
    retrace::create_map, retrace::cross, retrace::declare, retrace::distance, retrace::dot,
    retrace::edit_map, retrace::halt, retrace::is_finite, retrace::is_map_file,
    retrace::last_teach_goal, retrace::lead_time, retrace::left_of, retrace::lerp,
    retrace::make_explore, retrace::make_follow, retrace::make_goto, retrace::make_localize,
    retrace::make_mission, retrace::make_repeat, retrace::make_teach, retrace::name_of,
    retrace::nearest_share, retrace::next_open_place, retrace::norm, retrace::open_log,
    retrace::open_map, retrace::open_or_create_map, retrace::plan_route, retrace::preview_route,
    retrace::read_config, retrace::read_robot, retrace::read_route, retrace::read_route_file,
    retrace::rotate, retrace::route_from_poses, retrace::square, retrace::take_back_teach,
    retrace::unit_vector, retrace::unrotate, retrace::unusable_field, retrace::wrap_angle;
}  // namespace released

namespace released::sim {
using retrace::sim::ActuatorModel, retrace::sim::Body, retrace::sim::Branch,
    retrace::sim::CameraModel, retrace::sim::Daylight, retrace::sim::Encounter,
    retrace::sim::Errors, retrace::sim::Fault, retrace::sim::FaultInjector, retrace::sim::Form,
    retrace::sim::Hill, retrace::sim::Laser, retrace::sim::LaserModel, retrace::sim::Material,
    retrace::sim::Mesh, retrace::sim::Mode, retrace::sim::Move, retrace::sim::Observer,
    retrace::sim::OdometryModel, retrace::sim::Operator, retrace::sim::Outcome, retrace::sim::Phase,
    retrace::sim::Place, retrace::sim::Placement, retrace::sim::Ray, retrace::sim::RayCaster,
    retrace::sim::Result, retrace::sim::RouteGauge, retrace::sim::Sample, retrace::sim::Scatter,
    retrace::sim::Scenario, retrace::sim::Shape, retrace::sim::Simulator, retrace::sim::Span,
    retrace::sim::SpinningLidar, retrace::sim::SpinningLidarModel, retrace::sim::Step,
    retrace::sim::StereoRig, retrace::sim::Surroundings, retrace::sim::Terrain,
    retrace::sim::TimedGoal, retrace::sim::Truth, retrace::sim::Vehicle, retrace::sim::Wind,
    retrace::sim::car, retrace::sim::cart, retrace::sim::declare, retrace::sim::drive,
    retrace::sim::follow, retrace::sim::lead, retrace::sim::repeat, retrace::sim::scatter,
    retrace::sim::stations_of, retrace::sim::teach, retrace::sim::walls_of;
}  // namespace released::sim

// The namespaces of Retrace's folders must not show, or they would clash with a program's own
// names.
using namespace retrace;
int control, formats, lidar, links, map, navigation, obstacles, planning, reactive, route, store,
    vision;

int main() {
  return control + formats + lidar + links + map + navigation + obstacles + planning + reactive +
         route + store + vision;
}
