# A 300 m patrol loop on open prairie with a few huts, and ten new obstacles. It is modelled on the
# first experiment of Sehn's thesis "Pathfinder", whose own layout is not published.
robot: ../robots/rover.yaml
spinning_lidar: {rings: 64, columns: 512}
odometry: {gyro: true}
route:
  through: [[0, 0], [18, -1], [36, 4], [54, 0], [72, -3], [89, 3], [97, 18], [91, 33], [94, 47],
            [82, 58], [64, 55], [48, 47], [32, 52], [14, 55], [-2, 48], [-6, 34], [-14, 22],
            [-14, 8], [-5, 1]]
start_offset: [0, 0.05, 0.02]
terrain:
  roughness: 0.02
  hills:
    - {at: [40, 25], radii: [60, 35], height: 0.8}
world:
  - {box: [8, 5], at: [10, 11], yaw: 0.1, height: 3}
  - {box: [12, 2.5], at: [62, 12], yaw: -0.3, height: 2.6}
  - {box: [6, 6], at: [79, 36], yaw: 0.5, height: 3.5}
  - {box: [10, 4], at: [46, 60], yaw: 0.2, height: 3}
  - {box: [5, 4], at: [10, 40], yaw: -0.4, height: 2.8}
  - {box: [6, 2.5], at: [40, -9], height: 2.6}
  - {wall: [[100, 2], [106, 20], [103, 42]], height: 1.4}
  - {form: grass, box: [14, 8], along: 62, height: 0.5}
  - {form: grass, box: [12, 8], along: 180, height: 0.4}
  - {form: grass, disc: 5, along: 262, height: 0.6}
  - {scatter: 24, form: tree, disc: [0.12, 0.3], height: [4, 8], gap: [5, 25]}
  - {scatter: 50, form: bush, disc: [0.4, 1.0], height: [0.6, 1.3], gap: [4, 20]}
  - {scatter: 16, box: [0.6, 2], height: [0.5, 1.5], gap: [4.5, 15]}
teach_only:
  - {disc: 0.25, along: 30, left: -6, height: 1.8, appears: 14, vanishes: 34, velocity: [0.3, 0.1]}
obstacles:
  - {disc: 0.3, along: 22, left: 0.25, height: 0.9}               # a barrel
  - {box: [0.6, 3], along: 48, left: -0.35, height: 1.0}          # a barrier
  - {box: [0.8, 0.8], along: 64, left: 0.7, height: 1.0}          # a crate in the grass
  - {box: [2.2, 1.5], along: 96, left: 0.2, yaw: 0.2, height: 1.2}   # a trailer
  - {disc: 0.15, along: 124, left: -0.6, height: 0.7}             # a cone
  - {box: [1.2, 1.0], along: 152, left: 0.2, yaw: 0.5, height: 0.35}  # two pallets
  - {disc: 0.25, along: 182, left: -0.1, height: 1.8}             # someone standing in the grass
  - {form: bush, disc: 0.7, along: 212, left: 0.25, height: 1.0}  # tumbleweed
  - {disc: 0.05, along: 240, height: 1.5}                         # a post
  - {box: [1.0, 1.4], along: 280, left: -0.35, height: 0.8}       # a generator
actuators: {delay: 0.15, dead_band: 0.03}
mount_error: {yaw: 0.015}
