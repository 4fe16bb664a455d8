robot: ../../examples/robots/two-lasers.yaml
laser: {field_of_view: 3.1416}
route: {moves: [{length: 10}]}
world: [{scatter: 25, box: [0.4, 1.5], gap: [2, 6]}]
faults:
  - {kind: speckle, at: 0, duration: 1000}
  - {kind: covered_lidar, sensor: rear, at: 1, duration: 1000}
