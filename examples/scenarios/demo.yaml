# What `retrace demo` runs: a winding route through a yard, with four new obstacles on it.
route:
  through: [[0, 0], [7, 0.5], [14, 5], [22, 6], [29, 1], [37, -1.5], [45, 1], [48, 7], [44, 13],
            [36, 14.5], [28, 13.5]]
start_offset: [0, 0.1, 0.03]
world:
  - wall: [[-3.5, -5.5], [52.5, -5.5], [52.5, 18.5], [-3.5, 18.5], [-3.5, -5.5]]
  - {box: [9, 6], at: [3, 13.5]}
  - {box: [6, 2.4], at: [19, -2], yaw: 0.1}
  - {box: [6, 2.4], at: [38, 6.5], yaw: -0.2}
  - polygon: [[12, 12], [19, 12], [19, 14], [15, 14], [15, 17], [12, 17]]
  - {scatter: 9, disc: [0.15, 0.35], gap: [2.8, 3.4]}
obstacles:
  - {disc: 0.4, along: 10, left: 0.15}
  - {box: [1.2, 0.8], along: 27, left: -0.2, yaw: 0.4}
  - {disc: 0.2, along: 43, left: 0.2}
  - {box: [0.3, 1.8], along: 63, left: 0.4}
actuators: {delay: 0.15, dead_band: 0.03}
mount_error: {yaw: 0.015}
