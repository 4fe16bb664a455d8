# A loop with two long branches that leave it and merge again, for `bench_stereo campaign`.
robot:
  drive: differential
  footprint: [[0.45, 0.3], [-0.45, 0.3], [-0.45, -0.3], [0.45, -0.3]]
  limits: {speed: 1.0, reverse_speed: 0.3, accel: 1.0, turn_rate: 0.8, turn_accel: 2.0}
  lag: 0.15
  camera: {mount: [0.1, 0.06, 0.85, 0, 0.35, 0]}
camera: {width: 256, height: 192}
period: 0.333
time_lapse: 2
# It lies askew, since the finest pattern of the ground repeats every 6 m along x and y.
route:
  from: [0, 0, 0.3]
  moves: [{length: 60}, {length: 12.566, turn: 1.5708}, {length: 20}, {length: 12.566, turn: 1.5708},
          {length: 60}, {length: 12.566, turn: 1.5708}, {length: 20}, {length: 12.566, turn: 1.5708}]
merge: true
branches:
  - route:
      from: [9.553, 2.955, 0.3]
      moves: [{length: 2}, {length: 9.425, turn: -1.5708}, {length: 55}, {length: 21.991, turn: 3.1416},
              {length: 55}, {length: 9.425, turn: -1.5708}, {length: 4}]
    merge: true
  - route:
      from: [37.128, 49.168, 3.4416]
      moves: [{length: 2}, {length: 9.425, turn: -1.5708}, {length: 66}, {length: 21.991, turn: 3.1416},
              {length: 66}, {length: 9.425, turn: -1.5708}, {length: 4}]
    merge: true
places:
  - {name: south, at: [43.979, -57.575]}
  - {name: north, at: [-0.548, 120.207]}
  - {name: west, at: [-12.962, 14.832]}
  - {name: dock, at: [4.777, 1.478]}
terrain: {roughness: 0.015}
world:
  - {scatter: 90, form: tree, disc: [0.12, 0.3], height: [4, 7], gap: [2.5, 8]}
  - {scatter: 90, form: bush, disc: [0.4, 0.9], height: [0.6, 1.3], gap: [1.8, 7]}
  - {scatter: 110, box: [0.3, 2.5], height: [0.3, 2.5], gap: [1.8, 6]}
actuators: {delay: 0.15, dead_band: 0.03}
mount_error: {yaw: 0.015}
goals:
  - {do: paint, through: [dock, south, north, west, dock], one_way: true}
  - {do: repeat, to: [south, north, west, dock]}
