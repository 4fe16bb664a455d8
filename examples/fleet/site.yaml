# A ring with six places, for three robots that follow one another round it.
route:
  moves: [{length: 12}, {length: 9.425, turn: 3.1416}, {length: 12}, {length: 9.425, turn: 3.1416}]
merge: true
places:
  - {name: store, at: [2, 0]}
  - {name: door, at: [9, 0]}
  - {name: press, at: [15, 3]}
  - {name: paint, at: [10, 6]}
  - {name: office, at: [3, 6]}
  - {name: dock, at: [-3, 3]}
world:
  - {scatter: 30, box: [0.6, 1.2], gap: [1.8, 5]}
goals: [{do: repeat, to: [dock]}]  # For `retrace sim`; `serve` waits for orders
laser: {beams: 360}
actuators: {delay: 0.1}
