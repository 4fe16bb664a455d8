# To two waypoints with no map. A dead end lies across the way to the first.
mode: goto
route: {through: [[0, 0], [20, 0]]}
waypoints: [[12, 1]]
world:
  - wall: [[3, 3], [8, 3], [8, -3], [3, -3]]
  - {disc: 0.4, at: [15, 0.8]}
  - {box: [1, 2], at: [17, -1.5]}
actuators: {delay: 0.1, dead_band: 0.03}
