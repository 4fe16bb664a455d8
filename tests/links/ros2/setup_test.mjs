// The first-run check, what the link says when it is set up wrongly, and whom it can reach.

import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { CART, Host, needs, needsNamespaces, until } from "./host.mjs";
import { Peer, define } from "./peer.mjs";
import { SIM_TIME, StillRobot } from "./robot.mjs";

const FOLLOW = `retrace follow route.csv --robot robot.yaml --link ros2 ${SIM_TIME}`;
const FILES = {
  "robot.yaml": `${CART}lidar: {mount: [0, 0, 0, 0, 0, 0]}`,
  "route.csv": "x,y\n10,20\n20,20\n",
};

/**
 * Checks a running robot, and again for longer until it has been heard in full.
 * @param {Host} host
 * @param {StillRobot} robot
 * @param {string} options
 * @param {(found: any) => boolean} isWhole
 */
async function check(host, robot, options, isWhole) {
  const scanning = setInterval(() => robot.sense(), 50);
  let seconds = 1;
  return until("a whole check", async () => {
    const run = host.start(`retrace ros2 check --json --seconds ${seconds++} ${options}`);
    await until("its end", () => run.status !== undefined);
    const found = { ...JSON.parse(run.out), status: run.status };
    return isWhole(found) ? found : undefined;
  }).finally(() => clearInterval(scanning));
}

describe("setting up", { concurrency: 3 }, () => {
  test("the check says what is wrong, and how to mend it", async (t) => {
    const host = await Host.create(t);
    const robot = new StillRobot(host);
    robot.peer.open("subscribe", "/cmd_vel", "geometry_msgs/TwistStamped");
    new Peer(host).open("subscribe", "/scan", "sensor_msgs/LaserScan", "reliable");
    const wrong = await check(
      host,
      robot,
      "",
      (found) => found.mount && /TwistStamped/.test(found.problems) && /best-effort/.test(found.warnings),
    );
    assert.equal(wrong.status, 1);
    assert.match(wrong.problems[0], /its stamp is \d+\.\d s behind the time/);
    assert.match(wrong.problems[1], /set ros2.command_type=twist_stamped/);
    assert.ok(wrong.warnings.includes("/clock is published, but ros2.sim_time is not set"));
    assert.match(wrong.warnings.join(), /\/scan: it is published best-effort, but a subscriber wants it reliable/);

    const mended = `${SIM_TIME} --set ros2.command_type=twist_stamped`;
    const right = await check(host, robot, mended, (found) => {
      const isMeasured = found.topics.some((/** @type {any} */ topic) => topic.name === "/scan" && topic.rate > 0);
      return found.status === 0 && found.has_pose && found.mount && isMeasured;
    });
    const scans = right.topics.find((/** @type {any} */ topic) => topic.name === "/scan");
    assert.deepEqual([scans.type, scans.frame, scans.delivery], ["sensor_msgs/msg/LaserScan", "laser", "best-effort"]);
    assert.ok(scans.rate > 0 && scans.age < 1);
    assert.deepEqual(right.frames, ["map", "odom", "base_link", "laser"]);

    const lost = await check(host, robot, "--remap scan:=lidar", (found) => /can be/.test(found.problems));
    assert.match(lost.problems[0], /PointCloud2 on \/lidar; ros2.topics.scan can be \/scan/);
  });

  test("the check writes a robot file that drives", async (t) => {
    const host = await Host.create(t);
    const robot = new StillRobot(host);
    robot.peer.open("subscribe", "/cmd_vel", "ackermann_msgs/AckermannDriveStamped");
    const options = `${SIM_TIME} --set ros2.command_type=ackermann`;
    await check(host, robot, `${options} --write-robot robot.yaml`, (found) => {
      const isWhole = found.status === 0 && found.mount;
      if (!isWhole) host.shell(`rm -f ${host.folder}/robot.yaml`);
      return isWhole;
    });
    assert.match(host.read("robot.yaml"), /drive: ackermann[^]*mount: \[0.25, 0, 0, 0, 0, 0\]/);
    host.write({ "route.csv": FILES["route.csv"] });
    host.start(`${FOLLOW} ${options}`);
    await robot.until(/"steer".*"driving"/);
  });

  test("a drive says who is not listening, and what disagrees", async (t) => {
    const host = await Host.create(t);
    host.write(FILES);
    const robot = new StillRobot(host);
    robot.peer.open("subscribe", "/cmd_vel", "geometry_msgs/TwistStamped");
    const graph = robot.peer.open("subscribe", "ros_discovery_info", "rmw_dds_common/ParticipantEntitiesInfo", "latched");
    const follow = host.start(FOLLOW);
    const scanning = setInterval(() => robot.sense(), 100);
    t.after(() => clearInterval(scanning));
    await follow.says("nobody takes the commands on /cmd_vel");
    await follow.says("tf mounts the lidar at [0.25, 0, 0, 0, 0, 0], but the robot file's [0, 0, 0, 0, 0, 0] is used");
    await follow.says("no Odometry is heard on /odom");
    assert.equal(graph.matches, 0, "ros_discovery_info needs a named distribution");
  });

  test("a named distribution lists the node, with IDs of its size", async (t) => {
    const host = await Host.create(t);
    host.write(FILES);
    const type = "rmw_dds_common/ParticipantEntitiesInfo";
    const graph = new Peer(host).open("subscribe", "ros_discovery_info", type, "latched");
    define("x/Node", "string namespace", "string name", "x/Gid[] readers", "x/Gid[] writers");
    define(type, "x/Gid gid", "x/Node[] nodes");
    for (const [distribution, size] of Object.entries({ humble: 24, jazzy: 16 })) {
      define("x/Gid", `uint8[${size}] data`);
      graph.heard = [];
      const follow = host.start(`${FOLLOW} --namespace /r1 --set ros2.distribution=${distribution}`);
      await until("the listing", () => graph.last()?.nodes[0].writers.length > 10);
      const { gid, nodes } = graph.last();
      assert.deepEqual([nodes[0].namespace, nodes[0].name], ["/r1", "retrace"]);
      for (const id of [...nodes[0].readers, ...nodes[0].writers]) {
        assert.deepEqual(id.data.slice(0, 12), gid.data.slice(0, 12));
      }
      await follow.interrupt();
      await until("its leaving", () => graph.matches === 0);
    }
  });

  test("by default nothing leaves loopback, or is taken from elsewhere", needsNamespaces, async (t) => {
    const host = await Host.create(t);
    // IPv6 would send packets of its own.
    host.shell("echo 1 >/proc/sys/net/ipv6/conf/default/disable_ipv6 || true");
    const other = await host.connect(t);
    new StillRobot(other, "", "--as-ros");
    host.shell("ip route add default dev near");
    host.write(FILES);
    const follow = host.start(FOLLOW);
    await follow.says("no ROS 2 node is heard");
    const sockets = host.shell("ss --udp --all --numeric --no-header").trim().split("\n");
    assert.ok(sockets.length > 0 && sockets.every((line) => line.includes("%lo:")), sockets.join("\n"));
    assert.doesNotMatch(host.shell("ip maddress show dev near"), /239\.255/);
    assert.equal(host.shell("ip -4 neighbour show dev near"), "");
    assert.equal(JSON.parse(host.shell("ip -json -stats link show near"))[0].stats64.tx.packets, 0);

    // As a ROS node does, this one comes later, and announces only the host's outer address.
    await new StillRobot(host, "", "--all-interfaces").until(/"driving"/);
  });

  const withCyclone = { skip: needsNamespaces.skip || needs("cyclone_node").skip };
  test("with the advised file, a busy robot's Cyclone nodes all start and are heard", withCyclone, async (t) => {
    const host = await Host.create(t);
    await host.connect(t);
    host.environment.CYCLONEDDS_URI = new URL("../../../examples/ros2/cyclonedds.xml", import.meta.url).href;
    // ROS_LOCALHOST_ONLY leaves room for 10, or in Jazzy for 33.
    for (let i = 0; i < 36; i++) {
      const node = host.start(`cyclone_node ${host.domain} rt/topic_${i}`);
      await until("a node", () => node.out || node.status !== undefined);
      assert.equal(node.status, undefined, node.err);
    }
    await until("all their topics", async () => (await host.json("retrace ros2 check --seconds 2", 1)).topics.length === 36);

    host.environment.CYCLONEDDS_URI = "";
    host.start(`cyclone_node ${host.domain} rt/as_it_comes`);
    const byCyclone = "retrace ros2 check --seconds 2 --set ros2.transport=cyclone";
    await until("one without the file", async () => (await host.json(byCyclone, 1)).topics.length === 37);
  });

  test("multicast finds another host, where it is asked for", needsNamespaces, async (t) => {
    const near = await Host.create(t);
    const far = await near.connect(t);
    near.write({ "yard.yaml": "route: {through: [[0, 0], [5, 0]]}" });
    const multicast = "--set ros2.multicast=true --set ros2.interface";
    far.start(`retrace ros2 sim yard.yaml ${multicast}=far`);
    await until("the simulator's scans", async () => {
      const run = near.start(`retrace ros2 check --seconds 1.5 ${multicast}=near`);
      await until("its end", () => run.status !== undefined);
      return run.out.includes("Frames: odom > base_link > lidar");
    });
  });
});
