# The world of `retrace serve`: a walled yard with two sheds and some trees. With `--taught` the
# routes below are on the map from the start.
route:
  moves: [{length: 26}, {length: 6.283, turn: 1.5708}, {length: 12}, {length: 6.283, turn: 1.5708},
          {length: 26}, {length: 6.283, turn: 1.5708}, {length: 12}, {length: 6.283, turn: 1.5708}]
merge: true
branches:
  - route:
      from: [9, 0, 0]
      moves: [{length: 6.283, turn: 1.5708}, {length: 12}, {length: 6.283, turn: 1.5708}]
    merge: true
  - route:
      from: [30, 6, 1.5708]
      moves: [{length: 4.712, turn: -1.5708}, {length: 5}]
places:
  - {name: Dock, at: [1, 0]}
  - {name: Gate, at: [4, 20]}
  - {name: Workshop, at: [37.5, 9]}
goals: [{do: repeat, to: [Workshop, Gate, Dock]}]
world:
  - wall: [[2, 25], [-9, 25], [-9, -5], [35, -5], [35, 4], [42, 4], [42, 14], [35, 14], [35, 25],
           [6, 25]]
  - {box: [9, 6], at: [4.5, 8]}
  - {box: [4, 2], at: [3, 14.5], yaw: 0.1}
  - {box: [7, 9], at: [21.5, 11]}
  - {box: [2.4, 1.2], at: [6, -4], yaw: 0.05}
  - {box: [1.2, 1.2], at: [17, -3.9], yaw: 0.5}
  - {box: [3, 1.4], at: [25, 24], yaw: -0.1}
  - {box: [1, 2.5], at: [-8, 13]}
  - {form: tree, disc: 0.35, at: [-7.4, -2.6], height: 6}
  - {form: tree, disc: 0.3, at: [24, -3.5], height: 6}
  - {form: tree, disc: 0.4, at: [33, -2.5], height: 6}
  - {form: tree, disc: 0.3, at: [19, 4], height: 6}
  - {form: tree, disc: 0.35, at: [33.6, 19], height: 6}
  - {form: tree, disc: 0.3, at: [14, 23.6], height: 6}
  - {form: tree, disc: 0.4, at: [-6.8, 22.8], height: 6}
actuators: {delay: 0.15, dead_band: 0.03}
mount_error: {yaw: 0.015}
