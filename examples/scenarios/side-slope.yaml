# The robot slides down banks on either side. With --state, each repeat strays less.
route: {moves: [{length: 36}]}
terrain:
  hills:
    - {along: 10, left: 2, radii: [2.5, 3], height: 0.7}
    - {along: 18, left: -2, radii: [2.5, 3], height: 0.7}
    - {along: 27, left: 2, radii: [2, 3], height: 0.7}
spinning_lidar: {rings: 16, columns: 360}
world:
  - {scatter: 40, box: [0.5, 1.5], gap: [5, 10], height: [2, 4]}
actuators: {delay: 0.15, dead_band: 0.03, side_slip: 0.8}
mount_error: {yaw: 0.015}
