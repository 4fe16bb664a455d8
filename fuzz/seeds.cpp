#include "sample_files/bytes.hpp"
#include "sample_files/recording.hpp"
#include "targets.hpp"

namespace retrace::fuzz {
namespace {

using namespace std::string_literals;
using testing::bytes_of;
using testing::compressed;
using testing::Recording;
using testing::Wire;

/// One message of each type, in the order of the `message` target's first byte.
Recording every_message(Wire wire) {
  Recording recording(wire);
  recording.scan("/scan", 1, "laser", {1, 2});
  recording.cloud("/points", 1, "laser",
                  {.fields = {{"x", 0}, {"y", 0}, {"z", 0}, {"t", 4, 6}},
                   .point_step = 8,
                   .width = 2,
                   .data = bytes_of(1.0F, 0U, 2.0F, 9U)});
  recording.odometry("/odom", 1, {}, {.speed = 1});
  recording.imu("/imu", 1, "laser", {.z = 1});
  recording.transform("/tf", 1, "base_link", "laser", {});
  recording.path("/plan", 1, {Pose3{}});
  recording.image("/left/image_raw", 1, 2, 1, "rgb8", "abcdef");
  recording.camera_info("/left/camera_info", 1, 2, 1, 0.1, 0);
  return recording;
}

std::vector<Sample> ros_seeds() {
  const Recording ros1 = every_message(Wire::ros1);
  const Recording ros2 = every_message(Wire::cdr);
  std::vector<Sample> samples{
      {"mcap", ros2.mcap("", 0)},
      {"mcap", ros2.mcap("")},
      {"mcap", ros2.mcap("zstd")},
      {"mcap", ros1.mcap("lz4")},
      {"mcap", testing::straight_drive(Wire::cdr, 2).mcap("", 0)},
      {"ros1-bag", ros1.ros1_bag("none")},
      {"ros1-bag", ros1.ros1_bag("bz2")},
      {"ros1-bag", ros1.ros1_bag("lz4")},
      {"sqlite-bag", ros2.sqlite_bag()},
      {"sqlite-bag", testing::straight_drive(Wire::cdr, 2).sqlite_bag().substr(0, 6000)}};
  for (std::size_t i = 0; i < ros2.messages.size(); ++i) {
    samples.push_back({"message", static_cast<char>(i) + ros2.messages[i].data});
    samples.push_back({"message", static_cast<char>(i + 8) + ros1.messages[i].data});
  }
  return samples;
}

std::vector<Sample> binary_seeds() {
  const std::string point = bytes_of(1.0F, 2.0F, 3.0F, 0.1F);
  const std::string pcd =
      "FIELDS x y z t\nSIZE 4 4 4 4\nTYPE F F F U\nCOUNT 1 1 1 1\nWIDTH 1\nHEIGHT 2\nDATA ";
  const std::string ply =
      " 1.0\nelement face 1\nproperty list uchar int v\nelement vertex 1\n"
      "property float x\nproperty float y\nproperty double z\nend_header\n";
  return {
      {"kitti-scan", point},
      {"map-blob", "p\2" + bytes_of(1.0, 2.0, 3.0, 0.0, 0.0, 0.0, 1.0)},
      {"map-blob", "c" + std::string(36 * sizeof(double), '\0')},
      {"map-blob", "s" + bytes_of(0.1) + "\2abc" + bytes_of(0.2) + "\2abc\2"},
      {"pcd", pcd + "ascii\n1 2 3 0\n4 5 6 100\n"},
      {"pcd", pcd + "binary\n" + point + point},
      {"pcd", pcd + "binary_compressed\n" + bytes_of(20U, 32U) + "\x0f" + point + "\xe0\x07\x0f"},
      {"ply", "ply\nformat ascii" + ply + "1 0\n1 2 3\n"},
      {"ply", "ply\nformat binary_big_endian" + ply + "\1abcd" + point},
      {"image", "P2\n# a\n2 1 255 0 205"},
      {"image", "P6 1 1 65535\nabcdef"},
      {"image", testing::png_file(2, 1, 8, 4, "\0abcd"s)},
      {"image", testing::png_file(2, 1, 1, 3, "\0a"s, "abcdef")}};
}

std::vector<Sample> text_seeds() {
  const std::string carmen =
      "PARAM robot_frontlaser_offset 0.1 h 0\nPARAM laser_front_laser_fov 180 h 0\n"
      "PARAM robot_front_laser_max 50 h 0\nFLASER 3 1 2 81.9 0 0 0 1 2 0.5 10.4 h 0.4\n";
  return {
      {"bag-metadata", "rosbag2_bagfile_information:\n  relative_file_paths:\n    - a_0.mcap\n"},
      {"carmen", carmen},
      {"carmen", compressed("gzip", carmen)},
      {"carmen", "ROBOTLASER1 0 -2 4 2 30 0.1 0 3 1 30 3 0 5.3 5 0 5 5 0 0 0 0 0 0 7.5 h 0\n"},
      {"discs", "Title\n\"X (mm)\";y_m;radius\n1.234,5;\u22122;0,25 # a\n"},
      {"discs",
       "\xff\xfe"s + bytes_of(u'1', u' ', u'2', u'\t', u'3', u'\r', u'#', u'\xd83e', u'\xdd16')},
      {"fit", "\5dadadadaaddaadad\x9c\x9c\1\1\xff\xff"},
      {"gpx", R"(<gpx><wpt lat="1" lon="2"/><rte><rtept lat="1" lon="2"/></rte>)"
              R"(<trk><trkseg><trkpt lat="4.5" lon="7"/></trkseg></trk></gpx>)"},
      {"grid",
       "image: map.pgm\nresolution: 0.05\norigin: [0, 0, 1]\nnegate: 0\nmode: raw\nfree_thresh: "
       "0.25\n"},
      {"json-line",
       R"({"t":1,"odom":[1,2,3],"pose":null,"velocity":[1,0],"gyro":[0,0,1],"deadman":true,)"
       R"("emergency_stop":false,"x":{"a":["\""]},"points":[[1,2,3,0],[1,2,3,0.1]],"scan":)"
       R"({"angle_min":0,"angle_increment":1,"range_min":0,"range_max":9,"ranges":[1,null,NaN]}})"},
      {"json-line",
       R"({"t":1,"path":[[0,0,0],[1,0,0]],"obstacles":[[1,2]],"goals":[{"do":"repeat",)"
       R"("to":["a",2,{"vertex":1,"along":0.5}],"laps":2},{"do":"paint","left":1}]})"},
      {"json-line",
       R"({"t":1,"battery":0.5,"utc":2e9,"goals":[{"do":"repeat","steps":["a",{"ask":"b","with":[1]}],)"
       R"("deadline":"2027-01-31T22:00+01:00"},{"do":"schedule","from":"22:00","days":["mon"]}]})"},
      {"json-line", R"({"t":1,"stereo":{"fx":90,"fy":90,"cx":1,"cy":1,"baseline":1,"width":1,)"
                    R"("height":1,"left":"AA==","right":"AA=="}})"},
      {"json-line", R"({"t":1,"stereo":{"fx":90,"fy":90,"cx":1,"cy":1,"width":1,"height":1,)"
                    R"("left":"AA==","depth":"AAA="}})"},
      {"flight-step", R"({"t":1,"usable":false,"answer":{"t":1,"v":0,"w":0,"state":"lost"}})"},
      {"flight-manifest", R"({"format":1,"program":"1","command":"a","mount":[0,0,0,0,0,0,1],)"
                          R"("arguments":[{"name":"--map","input":"inputs/0/a"},{"value":"b"}]})"},
      {"kitti-calibration", "P0: 90 0 64 0 0 91 48 0 0 0 1 0\nP1: 90 0 64 -45 0 91 48 0 0 0 1 0\n"},
      {"json-route", R"({"type":"FeatureCollection","features":[{"type":"Feature","geometry":)"
                     R"({"type":"MultiLineString","coordinates":[[[7,45],[7,45.1]]]}}]})"},
      {"json-route",
       R"({"mission":{"plannedHomePosition":[1,2],"items":[{"TransectStyleComplexItem":{"Items":)"
       R"([{"command":16,"frame":3,"params":[0,0,0,null,1,2,0]}]}}]}})"},
      {"mission",
       "QGC WPL 110\n0 1 0 16 0 0 0 0 45 7 3 1\n1 0 3 16 0 0 0 0 45 7.1 0 1\n2 0 3 20 0 0 0 0 0 0 "
       "0 1\n"},
      {"fleet-message",
       R"({"version":"2.1.0","orderId":"1","orderUpdateId":0,"actions":[{"actionId":"1","actionType":"pick",)"
       R"("blockingType":"HARD","actionParameters":[{"key":"x","value":1.5}]}],"nodes":[{"nodeId":"a",)"
       R"("sequenceId":0,"released":true,"actions":[],"nodePosition":{"x":1,"y":2,"theta":0,"mapId":"m"}},)"
       R"({"nodeId":"b","sequenceId":2,"released":false,"actions":[]}],"edges":[{"edgeId":"e","sequenceId":1,)"
       R"("released":false,"startNodeId":"a","endNodeId":"b","actions":[],"orientation":0,)"
       R"("corridor":{"leftWidth":1,"rightWidth":1},"trajectory":{"controlPoints":[{"x":0,"y":0}]}}]})"},
      {"odometry-tum", "# t x y z qx qy qz qw\n1 2 3 4 0 0 0 1\n"},
      {"robot",
       "Title\ndrive: ackermann\nwheelbase: &a 0,5\nlag: *a\nfootprint: [[1; 0,5], [0, 1], [0, "
       "-1]]\n"
       "limits: {speed: 1,5}\nlidar:\n\tmount: [0, 0, 0, 0, 0, 1]  # 'a'\n"},
      {"route-table", "# x_m, y_m, yaw, w_tr_right_m, w_tr_left_m\n0,0,0,1,1\n1,0,9,1,1\n"},
      {"route-table", "1 0 0 0 0 0 0 1\n2 1 0 0 0 0 0 1\n"},
      {"route-table", "1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 0 0 1 0 0 0 0 1 1\n"},
      {"route-table", "x,y,z,yaw\n0,0,0,0\n1,0,0,0\n1,0,0,1.5\n1,1,0.1,1.5\n1,0.5,0,1.5\n"},
      {"route-table", "lat,lon\n45,7\n"},
      {"scenario",
       "mode: goto\nseed: 2\nroute: {through: [[0, 0], [3, 1]]}\nwaypoints: [[1, 1]]\n"
       "settings: {margin: 0.2}\nstart_offset: [0, 0.1, 0]\nworld:\n- wall: [[0, 3], [2, 3]]\n"
       "- {grid: grid.yaml}\n- {scatter: 2, disc: [0.1, 0.3], gap: [2, 3], form: bush}\n"},
      {"scenario",
       "route: {from: [1, 2, 0], moves: [{length: 2, turn: 1}]}\nspinning_lidar: {rings: 16}\n"
       "terrain: {roughness: 0.1, hills: [{along: 1, radii: [2, 3], height: 1}]}\n"
       "obstacles: [{box: [1, 2], along: 1, left: 1, velocity: [1, 0], appears: 2},\n"
       "  {polygon: [[0, 0], [1, 0], [0, 1]]}]\nfaults: [{kind: clock_jump, at: 1, size: 9}]\n"},
      {"settings", "margin: 0,2\ngoto.method: WOAH\nexplore:\n  guard_body: no\n"},
      {"times", "time\n1,5\n"}};
}

}  // namespace

std::vector<Sample> seeds() {
  std::vector<Sample> samples;
  for (const std::vector<Sample>& group : {ros_seeds(), binary_seeds(), text_seeds()}) {
    samples.insert(samples.end(), group.begin(), group.end());
  }
  return samples;
}

std::vector<Sample> companions() {
  return {{"map.pgm", "P2 2 1 255 0 205"},
          {"grid.yaml", "{image: map.pgm, resolution: 1, origin: [0, 0, 0]}"},
          {"bag/a_0.mcap", every_message(Wire::cdr).mcap("")},
          {"stereo/image_0/0.png", testing::png_file(1, 1, 8, 0, "\0a"s)},
          {"stereo/image_1/0.png", testing::png_file(1, 1, 8, 0, "\0a"s)},
          {"scans/0.bin", bytes_of(1.0F, 2.0F, 3.0F, 0.0F)}};
}

}  // namespace retrace::fuzz
