# A short way with a few places, for a robot with a battery.
route: {moves: [{length: 12}]}
world: [{scatter: 25, box: [0.4, 1.5], gap: [2.5, 6]}]
places:
  - {name: Dock, at: [0, 0]}
  - {name: Door, at: [4, 0]}
  - {name: Hall, at: [7.5, 0]}
  - {name: Shed, at: [11.5, 0]}
battery: {range: 2000, level: 0.8}
goals: [{do: repeat, to: Shed}]
