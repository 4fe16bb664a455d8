# Two lasers in rain. One freezes, the other is covered, and the robot reverses round a crate.
robot: ../robots/two-lasers.yaml
laser: {beams: 360, field_of_view: 3.1416}
actuators: {delay: 0.15, dead_band: 0.03}
route: {moves: [{length: 10}, {length: 5, turn: 1.2}, {length: -4, turn: 0.4}, {length: -7}]}
world:
  - {scatter: 30, box: [0.4, 1.5], gap: [3, 7]}
obstacles:
  - {disc: 0.02, along: 7}
  - {box: [0.5, 0.5], along: 22, left: 0.2}
faults:
  - {kind: speckle, at: 0, duration: 1000}
  - {kind: speckle, sensor: rear, at: 0, duration: 1000}
  - {kind: frozen_lidar, at: 3, duration: 2}
  - {kind: covered_lidar, sensor: rear, at: 8, duration: 16, width: 1}
