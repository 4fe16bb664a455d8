# What `retrace demo --3d` runs: over a rise, under a branch and through tall grass, with a barrel
# on the way and a crate in the grass.
robot:
  footprint: [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35], [0.5, -0.35]]
  height: 1.0
  limits: {speed: 1.25}
  lidar: {mount: [0.1, 0, 0.9, 0, 0, 0]}
spinning_lidar: {rings: 32, columns: 360, range: 30}
odometry: {gyro: true}
route:
  through: [[0, 0], [8, 1], [16, 4], [24, 3], [31, 0], [36, 0]]
terrain:
  roughness: 0.02
  hills:
    - {at: [15, 6], radii: [7, 9], height: 1.2}
    - {at: [30, -8], radii: [6, 4], height: 0.9}
world:
  - {form: grass, box: [9, 6], along: 28, height: 0.4}
  - {box: [4, 2.5], at: [5, 6.5], yaw: 0.2, height: 2.5}
  - {form: tree, disc: 0.25, along: 19, left: -3, height: 6}
  - {box: [0.2, 4.5], along: 19, left: -0.8, base: 1.6, height: 0.2}
  - {scatter: 16, form: tree, disc: [0.12, 0.3], height: [4, 8], gap: [3.5, 12]}
  - {scatter: 10, form: bush, disc: [0.4, 0.9], height: [0.7, 1.4], gap: [3.5, 9]}
obstacles:
  - {disc: 0.3, along: 10, left: 0.1, height: 0.9}
  - {box: [0.8, 0.8], along: 28, left: -0.2, yaw: 0.3, height: 0.9}
actuators: {delay: 0.15, dead_band: 0.03}
mount_error: {yaw: 0.015}
