// Robots as their makers' packages bring them up: the topics, types, frames and QoS are those of
// turtlebot4_robot and the Create 3, clearpath_common, hunter_ros2 with livox_ros_driver2, and
// f1tenth_system. Each stands still in the open, in real time. The mounts are only plausible.

import { Peer, define, time } from "./peer.mjs";
import { pose, transform } from "./robot.mjs";

define("livox_ros_driver2/CustomPoint", "uint32 offset_time", "float32 x", "float32 y", "float32 z", "uint8 reflectivity", "uint8 tag", "uint8 line");
define("livox_ros_driver2/CustomMsg", "std_msgs/Header header", "uint64 timebase", "uint32 point_num", "uint8 lidar_id", "uint8[3] rsvd", "livox_ros_driver2/CustomPoint[] points");

const START = Date.now() / 1000;

/**
 * @param {number} t
 * @param {string} frame_id
 */
const header = (t, frame_id) => ({ stamp: time(t), frame_id });

/**
 * A wall to the left, and nothing elsewhere.
 * @param {string} frame
 * @param {number} noEcho
 */
const laser = (frame, noEcho) => (/** @type {number} */ t) => ({
  header: header(t, frame),
  angle_min: -Math.PI,
  angle_increment: Math.PI / 90,
  time_increment: 0.1 / 180,
  range_min: 0.1,
  range_max: 12,
  ranges: Array.from({ length: 180 }, (_, i) => (Math.abs(i - 135) < 15 ? 4 + Math.random() / 100 : noEcho)),
});

/**
 * Flat ground from 0.6 m up, on the lidar's own clock.
 * @param {number} t
 */
const livox = (t) => ({
  header: header(t - START + 50, "livox_frame"),
  points: Array.from({ length: 2880 }, (_, i) => {
    const [range, angle] = [1.2 + 0.35 * (i % 16) + Math.random() / 100, (Math.floor(i / 16) * Math.PI) / 90];
    return { offset_time: i * 34000, x: range * Math.cos(angle), y: range * Math.sin(angle), z: -0.6 };
  }),
});

/** @param {number} t */
const odometry = (t) => ({ header: header(t, "odom"), child_frame_id: "base_link", pose: { pose: pose(0, 0) } });
/** @param {string} frame */
const imu = (frame) => (/** @type {number} */ t) => ({ header: header(t, frame), linear_acceleration: { z: 9.8 } });
/** @param {number} t */
const battery = (t) => ({ header: header(t, ""), percentage: 0.8 });
/** @param {number} t */
const wheelsOnTf = (t) => ({ transforms: [transform(t, "odom", "base_link", pose(0, 0))] });

/**
 * @typedef {object} Stock
 * @property {string} [namespace]
 * @property {[string, string, import("./peer.mjs").Delivery, ((t: number) => object)?][]} publishes
 * @property {[string, string][]} takes The first drives it
 * @property {Record<string, number[]>} mounts x, y, z and yaw in base_link
 */

/** @type {Record<string, Stock>} */
export const STOCK = {
  turtlebot4: {
    publishes: [
      ["scan", "sensor_msgs/LaserScan", "reliable", laser("rplidar_link", Infinity)],
      ["odom", "nav_msgs/Odometry", "best_effort", odometry],
      ["imu", "sensor_msgs/Imu", "best_effort", imu("imu_link")],
      ["battery_state", "sensor_msgs/BatteryState", "best_effort", battery],
      ["tf", "tf2_msgs/TFMessage", "reliable", wheelsOnTf],
      ["hazard_detection", "irobot_create_msgs/HazardDetectionVector", "best_effort"],
    ],
    takes: [
      ["cmd_vel", "geometry_msgs/TwistStamped"],
      ["cmd_vel_unstamped", "geometry_msgs/Twist"],
    ],
    mounts: { rplidar_link: [-0.04, 0, 0.193, Math.PI / 2], imu_link: [0.05, 0.04, 0.08, 0] },
  },
  jackal: {
    namespace: "/j100_0001",
    publishes: [
      ["sensors/lidar2d_0/scan", "sensor_msgs/LaserScan", "reliable", laser("lidar2d_0_laser", NaN)],
      ["platform/odom", "nav_msgs/Odometry", "reliable", odometry],
      ["platform/odom/filtered", "nav_msgs/Odometry", "reliable", odometry],
      ["sensors/imu_0/data", "sensor_msgs/Imu", "reliable", imu("imu_0_link")],
      ["sensors/imu_0/data_raw", "sensor_msgs/Imu", "best_effort", imu("imu_0_link")],
      ["sensors/gps_0/fix", "sensor_msgs/NavSatFix", "reliable", (t) => ({ header: header(t, "gps_0_link") })],
      ["platform/bms/state", "sensor_msgs/BatteryState", "best_effort", battery],
      ["platform/emergency_stop", "std_msgs/Bool", "best_effort"],
      ["tf", "tf2_msgs/TFMessage", "reliable", wheelsOnTf],
    ],
    takes: ["cmd_vel", "joy_teleop/cmd_vel", "rc_teleop/cmd_vel", "twist_marker_server/cmd_vel", "platform/cmd_vel_unstamped"].map((name) => [name, "geometry_msgs/Twist"]),
    mounts: { lidar2d_0_laser: [0.12, 0, 0.23, 0], imu_0_link: [0, 0, 0, 0] },
  },
  hunter: {
    publishes: [
      ["livox/lidar", "livox_ros_driver2/CustomMsg", "reliable", livox],
      ["livox/imu", "sensor_msgs/Imu", "reliable", (t) => ({ ...imu("livox_frame")(t - START + 50), linear_acceleration: { z: 1 } })],
      ["odom", "nav_msgs/Odometry", "reliable", odometry],
      ["tf", "tf2_msgs/TFMessage", "reliable", wheelsOnTf],
      ["hunter_status", "hunter_msgs/HunterStatus", "reliable"],
    ],
    takes: [["cmd_vel", "geometry_msgs/Twist"]],
    mounts: { livox_frame: [0.3, 0, 0.6, 0] },
  },
  f1tenth: {
    publishes: [
      ["scan", "sensor_msgs/LaserScan", "reliable", laser("laser", NaN)],
      ["odom", "nav_msgs/Odometry", "reliable", odometry],
      ["sensors/imu/raw", "sensor_msgs/Imu", "reliable", imu("")],
      ["tf", "tf2_msgs/TFMessage", "reliable", wheelsOnTf],
    ],
    takes: ["drive", "teleop", "ackermann_cmd"].map((name) => [name, "ackermann_msgs/AckermannDriveStamped"]),
    mounts: { laser: [0.27, 0, 0.11, 0] },
  },
  // A picoScan as sick_scan_xd starts it, with a base of no particular make.
  sick: {
    publishes: [
      ["scan_fullframe", "sensor_msgs/LaserScan", "reliable", laser("world_1", 0)],
      ["odom", "nav_msgs/Odometry", "reliable", odometry],
      ["tf", "tf2_msgs/TFMessage", "reliable", (t) => ({ transforms: [transform(t, "map", "world", pose(0, 0))] })],
    ],
    takes: [["cmd_vel", "geometry_msgs/Twist"]],
    mounts: {},
  },
};

/**
 * @param {import("node:test").TestContext} t
 * @param {import("./host.mjs").Host} host
 * @param {Stock} stock
 */
export function bringUp(t, host, { namespace = "", publishes, takes, mounts }, options = "") {
  const peer = new Peer(host, options);
  const transforms = Object.entries(mounts).map(([frame, [x, y, z, yaw]]) =>
    transform(0, "base_link", frame, { ...pose(x, y, yaw), position: { x, y, z } }),
  );
  peer.open("publish", `${namespace}/tf_static`, "tf2_msgs/TFMessage", "latched").send({ transforms });
  const topics = Object.fromEntries(
    publishes.map(([name, type, delivery]) => [name, peer.open("publish", `${namespace}/${name}`, type, delivery)]),
  );
  const running = setInterval(() => {
    for (const [name, , , make] of publishes) if (make) topics[name].send(make(Date.now() / 1000));
  }, 100);
  t.after(() => clearInterval(running));
  const [commands] = takes.map(([name, type]) => peer.open("subscribe", `${namespace}/${name}`, type));
  return { peer, topics, commands };
}
