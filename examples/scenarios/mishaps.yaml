# A gate that opens after a while, and sensors that fail. The robot stops, says why, and goes on.
route:
  moves: [{length: 14}, {length: 6, turn: 1.57}, {length: 10}]
world:
  - {scatter: 25, box: [0.5, 2], gap: [3, 8]}
obstacles:
  - {box: [0.1, 8], along: 9, vanishes: 14}
faults:
  - {kind: silent_lidar, at: 20, duration: 2}
  - {kind: clock_jump, at: 27, size: 3600}
actuators: {delay: 0.15, dead_band: 0.03}
mount_error: {yaw: 0.015}
