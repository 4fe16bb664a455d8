# A tug takes two loads through a door into a bay with 8 cm at each side. An urgent call comes in
# between, and it is killed on the way and while it unloads.
route:
  moves: [{length: 20}, {length: 4.712, turn: 1.5708}, {length: 6}, {length: 4.712, turn: 1.5708},
          {length: 20}, {length: 4.712, turn: 1.5708}, {length: 6}, {length: 4.712, turn: 1.5708}]
merge: true
branches:
  - route:
      from: [14, 12, 3.1416]
      moves: [{length: 3.142, turn: -1.5708}, {length: 4}]
places:
  - {name: store, at: [4, 0], heading: true}
  - {name: door in, at: [12, 0]}
  - {name: door out, at: [14, 0]}
  - {name: office, at: [4, 12]}
  - {name: bay, at: [12, 18], heading: true}
world:
  - {scatter: 45, box: [0.8, 1.2], gap: [2, 5]}
  - {box: [0.2, 2], at: [11.47, 17.7]}
  - {box: [0.2, 2], at: [12.53, 17.7]}
  - {box: [1.3, 0.2], at: [12, 18.65]}
  - {box: [0.2, 2], at: [13, 1.8]}
  - {box: [0.2, 2], at: [13, -1.8]}
goals:
  - {do: paint, through: [door in, door out], gate: door, one_way: true, tags: horn}
  - {do: paint, through: [office, store], one_way: true}
  - {do: route, name: delivery, steps: [store, {ask: load}, bay, {ask: unload, timeout: 30}]}
  - {do: repeat, route: delivery, key: order 1}
  - {do: repeat, route: delivery, key: order 2}
  - {do: repeat, route: delivery, key: order 2, when: 20}
  - {do: repeat, steps: [office, {ask: sign}], urgent: true, when: 40}
laser: {beams: 720}
shift: {kill_at: 30, kill_in_action: 3}
actuators: {delay: 0.1, dead_band: 0.02}
