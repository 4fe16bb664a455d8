# A sprayer covers three rows, on a battery that does not last for them, and is killed twice: in
# the middle of a row, and while it rinses its tank.
route:
  moves: [{length: 28}, {length: 6.283, turn: 3.1416}, {length: 22}, {length: 6.283, turn: -3.1416},
          {length: 22}]
branches:
  - route:
      from: [6, 4, 3.1416]
      moves: [{length: 2}, {length: 6.283, turn: 3.1416}, {length: 1}]
    merge: true
places:
  - {name: shed, at: [1, 0], heading: true, charger: true}
  - {name: row 1 west, at: [8, 0]}
  - {name: row 1 east, at: [26, 0]}
  - {name: row 2 east, at: [26, 4]}
  - {name: row 2 west, at: [8, 4]}
  - {name: row 3 west, at: [8, 8]}
  - {name: row 3 east, at: [26, 8]}
world:
  - {scatter: 90, disc: [0.08, 0.2], gap: [1.5, 4]}
goals:
  - {do: paint, through: [row 1 west, row 1 east], tags: spray, speed: 0.8, no_leaving: true}
  - {do: paint, through: [row 2 east, row 2 west], tags: spray, speed: 0.8, no_leaving: true}
  - {do: paint, through: [row 3 west, row 3 east], tags: spray, speed: 0.8, no_leaving: true}
  - do: route
    name: spraying
    steps: [shed, {ask: fill, with: {litres: 200}}, {cover: spray}, shed, {ask: rinse}]
  - {do: repeat, route: spraying}
battery: {range: 220, level: 0.37, charge_time: 40}
shift: {kill_at: 22, kill_in_action: 2}
actuators: {delay: 0.15, dead_band: 0.03}
