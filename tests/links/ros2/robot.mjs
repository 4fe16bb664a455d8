// A robot that stands still and lets time pass only when it is told to.

import { until } from "./host.mjs";
import { Peer, time } from "./peer.mjs";

export const SIM_TIME = "--set ros2.sim_time=true";

/**
 * @param {number} x
 * @param {number} y
 */
export const pose = (x, y, yaw = 0) => ({
  position: { x, y, z: 0 },
  orientation: { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) },
});

/**
 * @param {number} t
 * @param {string} frame_id
 * @param {string} child_frame_id
 * @param {ReturnType<typeof pose>} place
 */
export const transform = (t, frame_id, child_frame_id, place) => ({
  header: { stamp: time(t), frame_id },
  child_frame_id,
  transform: { translation: place.position, rotation: place.orientation },
});

/**
 * An empty field, but for a post to the left.
 * @param {number} t
 */
export const scan = (t) => ({
  header: { stamp: time(t), frame_id: "laser" },
  angle_min: -Math.PI,
  angle_increment: Math.PI / 90,
  range_max: 20,
  ranges: Array.from({ length: 180 }, (_, i) => (i === 135 ? 2 : Infinity)),
});

export class StillRobot {
  t = 100;
  /** Whether tf says that it is at (10, 20) in the map. */
  isLocalized = true;

  /**
   * @param {import("./host.mjs").Host} host
   * @param {string | Peer | import("./zenoh_peer.mjs").ZenohPeer} peer Or the options of one on Fast DDS
   */
  constructor(host, namespace = "", peer = "") {
    this.peer = typeof peer === "string" ? new Peer(host, peer) : peer;
    this.clock = this.peer.open("publish", "/clock", "rosgraph_msgs/Clock");
    this.tf = this.peer.open("publish", `${namespace}/tf`, "tf2_msgs/TFMessage");
    this.scan = this.peer.open("publish", `${namespace}/scan`, "sensor_msgs/LaserScan", "best_effort");
    this.status = this.peer.open("subscribe", `${namespace}/retrace/status`, "std_msgs/String");
    this.peer
      .open("publish", "/tf_static", "tf2_msgs/TFMessage", "latched")
      .send({ transforms: [transform(0, "/base_link", "/laser", pose(0.25, 0))] });
  }

  /** @param {number} duration */
  pass(duration) {
    this.t += duration;
    this.clock.send({ clock: time(this.t) });
  }

  /** Publishes one scan of that age. */
  sense(age = 0) {
    this.pass(0.125);
    const transforms = [transform(this.t, "odom", "base_link", pose(1, 0))];
    if (this.isLocalized) transforms.push(transform(this.t, "map", "odom", pose(9, 20)));
    this.tf.send({ transforms });
    this.scan.send(scan(this.t - age));
  }

  /**
   * Scans until the navigator gives such an answer, and returns it.
   * @param {RegExp} pattern
   */
  until(pattern, age = 0) {
    const since = this.status.heard.length;
    let heard = -1;
    let due = 0;
    return until(`an answer like ${pattern}`, () => {
      const line = this.status.messages(since).findLast(({ data }) => pattern.test(data))?.data;
      if (line) return JSON.parse(line);
      if (this.status.heard.length > heard || Date.now() > due) {
        heard = this.status.heard.length;
        due = Date.now() + 100;
        this.sense(age);
      }
    });
  }
}
