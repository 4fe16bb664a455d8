#include "retrace/formats/route_file.hpp"

#include "formats/files.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/formats/exports.hpp"
#include "sample_files/recording.hpp"

namespace retrace::testing {
namespace {

/// 20 m of a left turn of radius 10 m, at coordinates of UTM size.
std::vector<Pose3> bend() {
  std::vector<Pose3> poses;
  for (int i = 0; i <= 40; ++i)
    poses.push_back(Pose3::from_planar(Pose2{{5e5, 5.4e6}, 0.5} * arc(0.5 * i, 0.05 * i)));
  return poses;
}

/// A line for each pose of the bend. The format's arguments are: 0 x, 1 y, 2 yaw, 3 yaw in degrees,
/// 4 qz, 5 qw, 6 the distance so far, 7 the yaw from north.
std::string bend_rows(const std::string& format) {
  std::string text;
  double along = 0;
  for (const Pose3& pose : bend()) {
    const auto [at, yaw] = pose.planar();
    text += fmt::format(fmt::runtime(format + "\n"), at.x, at.y, yaw, yaw * 180 / kPi,
                        pose.rotation.z, pose.rotation.w, along, yaw - kPi / 2);
    along += 0.5;
  }
  return text;
}

class RouteFiles : public Files {
 protected:
  RouteFile read(const std::string& bytes, const RouteFileOptions& options = {},
                 const Robot& robot = {}) {
    return read_route_file(write("route", bytes), robot, options, notify);
  }
  ::testing::AssertionResult refuses_route(const std::string& bytes, std::string_view words,
                                           const RouteFileOptions& options = {}) {
    return refuses([&] { read(bytes, options); }, words);
  }
  void expect_bend(const std::string& bytes, bool is_fitted) {
    SCOPED_TRACE(bytes.substr(0, 100));
    const RouteFile file = read(bytes);
    EXPECT_EQ(file.poses, 41U);
    EXPECT_NEAR(file.length, 20, 0.01);
    EXPECT_EQ(file.deviation.has_value(), is_fitted);
    const Pose2 error =
        between(bend()[20].planar(), file.waypoints[file.waypoints.size() / 2].pose);
    EXPECT_LT(norm(error.position), 0.001);
    EXPECT_NEAR(error.yaw, 0, 0.001);
  }
};

TEST_F(RouteFiles, TrustworthyPosesPassUnchangedInEveryDialect) {
  Recording bag;
  for (const Pose3& pose : bend()) bag.odometry("/odom", 1, pose, {});
  Recording plan;
  plan.path("/plan", 1, bend());
  plan.path("/plan", 2, {Pose3{}});
  for (const std::string& file :
       {bend_rows("{0},{1},{2}"), "Yaw;X;Y\n" + replaced(bend_rows("{2};{0};{1}"), ".", ","),
        "# id\n# s_m; x_m; y_m; psi_rad; kappa_radpm; vx_mps; ax_mps2\n" +
            bend_rows("{6};{0};{1};{2};0;8;0"),
        bend_rows("{6};{0};{1};{2};0;8;0"), "x,y,yaw_deg\n" + bend_rows("{0},{1},{3}"),
        bend_rows("{6} {0} {1} 0 0 0 {4} {5}"),
        "frame,t,x,y,z,qx,qy,qz,qw,state\n0,0,,,,,,,,lost\n" +
            bend_rows("1,1,{0},{1},0,0,0,{4},{5},localized"),
        formats::route_csv(bend()), formats::route_tum(bend()), bag.mcap("zstd"),
        plan.sqlite_bag()}) {
    expect_bend(file, false);
  }
}

TEST_F(RouteFiles, HeadingsThatWouldBeMisreadAreCaughtAndReported) {
  expect_bend("x,y,z,yaw,velocity,change_flag\n" + bend_rows("{0},{1},60,{3},1,0"), false);
  EXPECT_TRUE(told("its yaw is in degrees"));
  expect_bend(bend_rows("{6} {0} {1} 0 {5} 0 0 {4}"), false);
  EXPECT_TRUE(told("its quaternions have w first"));
  expect_bend(bend_rows("{6} {0} {1} 0 0 0 0 0"), true);
  EXPECT_TRUE(told("41 of its 41 orientations are no rotations"));
  expect_bend(bend_rows("{0},{1},{7}"), true);
  expect_bend(bend_rows("{0},{1},0"), true);
  expect_bend("x,y,yaw_rad\n" + bend_rows("{0},{1},{3}"), true);
  EXPECT_TRUE(told("its headings disagree with the direction of travel", 3));
}

TEST_F(RouteFiles, ReversalsSpotTurnsAndJitterAreKept) {
  const RouteFile file =
      read("x,y,yaw\n0,0,0\n2,0,0\n2,0,0\n1.999,0,0\n1,0,0\n1,0,1.5708\n1,3,1.5708\n");
  ASSERT_EQ(file.waypoints.size(), 7U);
  EXPECT_EQ(file.waypoints[4].pose, (Pose2{{1, 0}, 0}));
  EXPECT_EQ(file.waypoints[5].pose, (Pose2{{1, 0}, 1.5708}));
  EXPECT_TRUE(told("\n", 0));
  EXPECT_NEAR(read("x,y,yaw\n0,0,0\n2,0,0\n2,0,90\n").waypoints.back().pose.yaw, kPi / 2, 1e-12);
}

TEST_F(RouteFiles, KittiPosesAreTurnedFromTheCamerasAxes) {
  std::string text;
  for (int i = 0; i <= 20; ++i) {
    const auto [at, yaw] = arc(i, 0.1 * i);
    text += fmt::format("{0} 0 {1} {2} 0 1 0 -0.5 {3} 0 {0} {4}\n", std::cos(yaw), -std::sin(yaw),
                        -at.y, std::sin(yaw), at.x);
  }
  const Waypoint last = read(text).waypoints.at(20);
  EXPECT_LT(distance(last.pose.position, arc(20, 2).position), 1e-9);
  EXPECT_NEAR(last.pose.yaw, 2, 1e-9);
  EXPECT_EQ(last.z, 0.5);
}

TEST_F(RouteFiles, WidthsBecomeTheCorridor) {
  for (const char* file : {"# x_m, y_m, w_tr_right_m, w_tr_left_m\n0, 0, 2, 1\n5, 0, 2, 1\n",
                           "x,y,left,right\n0,0,1,2\n5,0,1,2\n", "0,0,0,1,2\n5,0,0,1,2\n"}) {
    const Widths widths = checked(read(file).waypoints.back().corridor);
    EXPECT_EQ(widths.left, 1);
    EXPECT_EQ(widths.right, 2);
  }
}

TEST_F(RouteFiles, ATurnTooTightForTheRobotIsReportedWithItsPlace) {
  read("x,y\n0,0\n10,0\n10,10\n", {.tolerance = 0.2}, {.drive = Drive::ackermann});
  EXPECT_TRUE(told("at (9.8"));
  EXPECT_TRUE(told("too tight for the robot's 1.19 m"));
  read("x,y\n0,0\n10,0\n10,10\n", {}, {.drive = Drive::ackermann});
  EXPECT_TRUE(told("too tight"));
}

// At latitude 45, a thousandth of a degree is 111.132 m north or 78.847 m east.
const std::string kGpx = R"(<?xml version="1.0" encoding="UTF-8"?>
<gpx><wpt lat="1" lon="1"/><trk><trkseg/></trk><rte><rtept lat="46" lon="7"/></rte>
<trk><trkseg><trkpt lat="45" lon="7"><ele>300</ele></trkpt></trkseg>
<trkseg><trkpt lat="45.001" lon="7"/><trkpt lon="7.001" lat="45.001"/></trkseg></trk></gpx>
)";

const std::string kMission =
    "QGC WPL "
    "110\n0\t1\t0\t16\t0\t0\t0\t0\t45.001\t7.001\t300\t1\n1\t0\t3\t16\t0\t0\t0\t0\t45\t7\t0\t1\n"
    "2\t0\t3\t178\t0\t2\t0\t0\t0\t0\t0\t1\n3\t0\t3\t16\t0\t0\t0\t0\t45."
    "001\t7\t0\t1\n4\t0\t3\t20\t0\t0\t0\t0\t0\t0\t0\t1\n";

const std::string kPlan =
    R"({"fileType": "Plan", "mission": {"plannedHomePosition": [45.001, 7.001, 3], "items": [
  {"command": 22, "frame": 3, "params": [0, 0, 0, null, 45, 7, 50]},
  {"command": 201, "frame": 3, "params": [0, 0, 0, 0, 46, 8, 0]},
  {"complexItemType": "survey", "TransectStyleComplexItem": {"Items": [
    {"command": 16, "frame": 3, "params": [0, 0, 0, null, 45.001, 7, 50]}]}},
  {"command": 20, "frame": 2, "params": [0, 0, 0, 0, 0, 0, 0]}]}})";

const std::string kGeoJson = R"({"type": "FeatureCollection", "features": [
  {"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 1]}}, {"type": "Feature", "geometry": null},
  {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[7, 45, 3], [7, 45.001], [7.001, 45.001]]}}]})";

TEST_F(RouteFiles, GeographicRoutesBecomeMetresEastAndNorth) {
  for (const std::string& text :
       {kGpx, kMission, kPlan, kGeoJson, std::string("Lon,Lat\n7,45\n7,45.001\n7.001,45.001\n")}) {
    for (const std::string& bytes : encodings_of(text)) {
      const RouteFile file = read(bytes);
      EXPECT_EQ(file.poses, 3U) << text;
      EXPECT_NEAR(file.waypoints.front().pose.yaw, kPi / 2, 1e-3);
      EXPECT_LT(distance(file.waypoints.back().pose.position, {78.846, 111.132}), 0.005) << text;
    }
  }
}

TEST_F(RouteFiles, AMissionOfVersion120HasNoHomeBeforeItsFirstWaypoint) {
  const std::string items =
      "\n0 1 3 16 0 0 0 0 45 7 0 1\n1 0 3 16 0 0 0 0 45.001 7 0 1\n2 0 3 16 0 0 0 0 45.002 7 0 1\n";
  EXPECT_EQ(read("QGC WPL 120" + items).poses, 3U);
  EXPECT_EQ(read("QGC WPL 110" + items).poses, 2U);
}

TEST_F(RouteFiles, TheTrackAndTheOriginCanBeChosen) {
  EXPECT_NEAR(read(kGpx, {.origin = "45.001, 7"}).waypoints[0].pose.position.y, -111.132, 0.005);
  EXPECT_TRUE(told("of its 2 tracks, number 2"));
  EXPECT_EQ(read(kGpx, {.track = 1}).waypoints.size(), 1U);
  EXPECT_TRUE(refuses_route(kGpx, "--route-track is 3", {.track = 3}));
  EXPECT_TRUE(refuses_route(kGpx, "--route-origin is '45'", {.origin = "45"}));
}

TEST_F(RouteFiles, FaultsAreRefusedWithTheirPlace) {
  for (const auto& [file, words] : std::initializer_list<std::pair<std::string, const char*>>{
           {"x,y\n", "route: holds no poses"},
           {"0,0,1,2\n1,0,1,2\n", "route:1: the meaning of its 4 columns is ambiguous"},
           {"x,y,left\n0,0,1\n", "no column is named right"},
           {"x,y,left,right\n0,0,1,-1\n", "route:2: a corridor width is negative"},
           {"x,y,radius\n0,0,1\n", "holds obstacles and not a route"},
           {"x,y\n0,0\n9e7,0\n", "by pose 2 the route is longer than the limit"},
           {"x,y,z\n0,0,0\n1,0,30\n", "z must point up"},
           {kGpx.substr(0, 200), "the XML is damaged or cut off"},
           {replaced(kGpx, "\"46\"", "\"146\""), "route: line 2: latitude 146"},
           {"<kml/>", "not GPX"},
           {"<gpx/>", "holds no positions"},
           {replaced(kMission, "178", "177"), "line 4: DO_JUMP"},
           {replaced(kMission, "\t3\t16", "\t1\t16"), "line 3: the frame is 1"},
           {replaced(kPlan, "TransectStyle", ""), "item 3: only surveys"},
           {replaced(kGeoJson, "[7, 45, 3]", "[500000, 5400000]"), "feature 3: latitude 5400000"},
           {kGeoJson.substr(0, 100), "is not valid JSON"},
           {"{\"a\":" + std::string(100'000, '['), "nests deeper"},
           {"FLASER 0", "is a CARMEN log, not a route"}}) {
    EXPECT_TRUE(refuses_route(file, words)) << file.substr(0, 80);
  }
  EXPECT_TRUE(refuses_route("0,0\n", "--route-tolerance is 0", {.tolerance = 0}));
}

}  // namespace
}  // namespace retrace::testing
