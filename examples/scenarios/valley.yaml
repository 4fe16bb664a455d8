# 550 m over the slopes of a valley with a station in it, crossing itself on the way, and eleven new
# obstacles. It is modelled on the second experiment of Sehn's thesis "Pathfinder", whose own layout
# is not published.
robot: ../robots/rover.yaml
spinning_lidar: {rings: 64, columns: 512}
odometry: {gyro: true}
route:
  through: [[0, 0], [17, 2], [34, 11], [47, 26], [62, 40], [81, 43], [98, 36], [104, 19],
            [94, 4], [77, 0], [62, 9], [49, 24], [38, 40], [21, 47], [4, 43], [-4, 30], [6, 19],
            [19, 9], [28, -6], [41, -19], [60, -24], [79, -21], [87, -9], [81, 9], [72, 18],
            [62, 15], [55, 2], [43, -7], [26, -15], [9, -21], [-8, -19], [-13, -8], [-5, -1]]
start_offset: [0, 0.05, 0.02]
terrain:
  roughness: 0.03
  hills:
    - {at: [50, 75], radii: [110, 32], height: 9}        # the valley's sides
    - {at: [50, -52], radii: [110, 28], height: 7}
    - {at: [118, 18], radii: [20, 26], height: 4}
    - {at: [-12, 30], radii: [18, 16], height: 2.5}
    - {at: [30, 8], radii: [12, 9], yaw: 0.5, height: 1.2}
    - {at: [70, -8], radii: [10, 8], height: -1.0}
    - {along: 74, radii: [4.5, 12], height: 1.6}         # the crest that hides an obstacle
    - {along: 330, left: 4.2, radii: [4, 1.8], height: -1.2, sharpness: 4}  # a pit beside the way
world:
  - {box: [12, 7], at: [82, 30], yaw: 0.2, height: 5}    # the station
  - {disc: 1.5, at: [93, 22], height: 7}
  - {box: [6, 2.5], at: [24, 32], yaw: -0.5, height: 2.6}
  - {box: [5, 4], at: [6, -10], yaw: 0.3, height: 3}
  - {form: grass, box: [16, 8], along: 100, height: 0.6}
  - {form: grass, box: [14, 8], along: 250, height: 0.4}
  - {form: grass, disc: 6, along: 490, height: 0.5}
  - {form: tree, disc: 0.3, along: 285, left: -3.2, height: 7}
  - {box: [0.25, 5], along: 285, left: -0.8, base: 1.9, height: 0.25}  # its branch, over the way
  - {scatter: 50, form: tree, disc: [0.12, 0.35], height: [4, 9], gap: [4, 22]}
  - {scatter: 90, form: bush, disc: [0.4, 1.1], height: [0.6, 1.4], gap: [3.5, 16]}
  - {scatter: 30, box: [0.5, 1.8], height: [0.4, 1.2], gap: [3.5, 14]}
obstacles:
  - {disc: 0.15, along: 14, left: 0.65, height: 0.7}
  - {box: [0.6, 0.6], along: 79.5, left: -0.45, height: 0.5}      # behind the crest
  - {disc: 0.3, along: 102, left: 0.4, height: 1.0}               # in the grass
  - {disc: 0.25, along: 146, left: -0.75, height: 1.8}
  - {box: [1.2, 1.0], along: 222, left: 0.8, height: 0.35}
  - {box: [0.8, 0.8], along: 252, left: -0.7, height: 0.9}        # in the grass
  - {disc: 0.05, along: 300, left: 0.1, height: 1.5}
  - {form: bush, disc: 0.6, along: 330, left: 0.5, height: 0.9}   # beside the pit
  - {box: [0.5, 2], along: 385, left: -1.2, height: 1.0}
  - {box: [2.2, 1.5], along: 470, left: 0.45, height: 1.2}
  - {disc: 0.3, along: 520, left: -0.15, height: 0.9}
actuators: {delay: 0.15, dead_band: 0.03}
mount_error: {yaw: 0.015}
