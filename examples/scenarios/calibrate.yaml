# A robot that its file describes badly drives the pattern of `retrace calibrate`.
mode: calibrate
route: {moves: [{length: 5}]}
world:
  - wall: [[-4, -4], [9, -4], [10, 5], [1, 6], [-4, 3], [-4, -4]]
  - {box: [1, 2], at: [3, 4], yaw: 0.3}
actuators: {delay: 0.25, dead_band: 0.05, lag_factor: 1.6}
odometry: {scale_error: 0.03, turn_slip: 0.8}
mount_error: {yaw: 0.03}
