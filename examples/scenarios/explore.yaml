# A car follows a winding passage. It is not given the route, which is only the yardstick.
mode: explore
robot: ../robots/car.yaml
route: {through: [[0, 0], [8, 0], [14, 5], [21, 5], [27, -1], [34, -1]]}
world:
  - wall: [[-2, 2], [7, 2], [13, 7], [22, 7], [28, 1], [36, 1]]
  - wall: [[-2, -2], [9, -2], [15, 3], [20, 3], [26, -3], [36, -3]]
actuators: {delay: 0.1, dead_band: 0.03}
