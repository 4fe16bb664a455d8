# A yard taught in three drives: a loop, a short cut that merges back, and a spur. The short cut is
# then shut, so the robot gives up on it and takes the long way round.
route:
  moves: [{length: 30}, {length: 6.283, turn: 1.5708}, {length: 14}, {length: 6.283, turn: 1.5708},
          {length: 30}, {length: 6.283, turn: 1.5708}, {length: 14}, {length: 6.283, turn: 1.5708}]
merge: true
branches:
  - route:
      from: [10, 0, 0]
      moves: [{length: 6.283, turn: 1.5708}, {length: 14}, {length: 6.283, turn: 1.5708}]
    merge: true
  - route:
      from: [34, 8, 1.5708]
      moves: [{length: 4.712, turn: -1.5708}, {length: 8}]
places:
  - {name: dock, at: [2, 0]}
  - {name: gate, at: [6, 22]}
  - {name: shed, at: [45, 11]}
world:
  - {scatter: 50, box: [0.5, 2], gap: [2.8, 6]}
  - {scatter: 25, disc: [0.15, 0.4], gap: [2.8, 6]}
obstacles:
  - {disc: 0.4, at: [22, 0.1]}
  - {box: [7, 0.2], at: [14, 12], appears: 70}
goals:
  - {do: repeat, to: [shed, dock]}
  - {do: wait, seconds: 2}
  - {do: repeat, to: gate}
actuators: {delay: 0.15, dead_band: 0.03}
mount_error: {yaw: 0.015}
