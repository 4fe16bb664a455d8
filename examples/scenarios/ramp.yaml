# A planar laser takes a taught ramp for a wall, and from its top sees the floor.
route: {moves: [{length: 26}]}
terrain:
  ramps: [{along: 7, length: 4, width: 3, height: 0.5, top: 3}]
world:
  - {wall: [[-3, -5], [30, -5], [30, 5], [-3, 5], [-3, -5]], height: 4}
  - {scatter: 16, disc: [0.15, 0.35], gap: [3, 4], height: [3, 4]}
actuators: {delay: 0.15, dead_band: 0.03}
mount_error: {yaw: 0.015}
