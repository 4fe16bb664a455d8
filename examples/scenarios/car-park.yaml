# A car follows a route with a three-point turn in it. The pose is supplied, as from a GPS.
mode: follow
robot: ../robots/car.yaml
route:
  moves:
    - {length: 16}
    - {length: 3, turn: 1.2}
    - {length: -2.5, turn: 1.0}
    - {length: 2.5, turn: 0.94}
    - {length: 12}
world:
  - wall: [[-3, -3], [23, -3], [23, 7], [-3, 7]]
obstacles:
  - {box: [1.0, 0.6], along: 8, left: 0.3}
actuators: {delay: 0.15, dead_band: 0.03}
