# A patrol every three minutes from 22:00 to 22:06, in Rome. The short cut is closed for its first
# round, a crate stands on the way, and it is killed between two rounds and during a photo.
route:
  moves: [{length: 24}, {length: 6.283, turn: 1.5708}, {length: 10}, {length: 6.283, turn: 1.5708},
          {length: 24}, {length: 6.283, turn: 1.5708}, {length: 10}, {length: 6.283, turn: 1.5708}]
merge: true
branches:
  - route:
      from: [8, 0, 0]
      moves: [{length: 6.283, turn: 1.5708}, {length: 10}, {length: 6.283, turn: 1.5708}]
    merge: true
places:
  - {name: lodge, at: [5, 0], heading: true}
  - {name: alley south, at: [12, 6]}
  - {name: alley north, at: [12, 12]}
  - {name: fence, at: [5, 18]}
  - {name: tank, at: [-4, 9]}
world:
  - {scatter: 60, box: [0.5, 2], gap: [2.8, 6]}
obstacles:
  - {box: [0.6, 0.6], at: [-3.9, 12]}
goals:
  - {do: paint, through: [fence, tank], tags: beacon}
  - {do: close, through: [alley south, alley north], until: "2027-01-31T22:02+01:00"}
  - do: route
    name: round
    steps: [fence, {face: 1.57}, {ask: photo}, tank, {wait: 3}, {ask: read gauge}, lodge]
  - {do: schedule, name: night, route: round, every: 180, from: "22:00", until: "22:06",
     zone: Europe/Rome}
shift: {start: 1801429190, duration: 400, kill_at: 180, kill_in_action: 3}
actuators: {delay: 0.15, dead_band: 0.03}
