# An aisle whose bays are all alike, with the robot switched on part of the way along it.
route: {moves: [{length: 24}]}
start_offset: [9.3, 0.2, 0]
laser: {range: 7}
world:
  - {box: [2, 1], at: [-8, 2.5]}
  - {box: [1, 2], at: [-7, -3]}
  - {box: [2, 1], at: [-4, 2.5]}
  - {box: [1, 2], at: [-3, -3]}
  - {box: [2, 1], at: [0, 2.5]}
  - {box: [1, 2], at: [1, -3]}
  - {box: [2, 1], at: [4, 2.5]}
  - {box: [1, 2], at: [5, -3]}
  - {box: [2, 1], at: [8, 2.5]}
  - {box: [1, 2], at: [9, -3]}
  - {box: [2, 1], at: [12, 2.5]}
  - {box: [1, 2], at: [13, -3]}
  - {box: [2, 1], at: [16, 2.5]}
  - {box: [1, 2], at: [17, -3]}
  - {box: [2, 1], at: [20, 2.5]}
  - {box: [1, 2], at: [21, -3]}
  - {box: [2, 1], at: [24, 2.5]}
  - {box: [1, 2], at: [25, -3]}
  - {box: [2, 1], at: [28, 2.5]}
  - {box: [1, 2], at: [29, -3]}
  - {box: [2, 1], at: [32, 2.5]}
  - {box: [1, 2], at: [33, -3]}
