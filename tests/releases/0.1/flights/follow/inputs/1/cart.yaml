# A differential drive with a planar laser. The simulator uses this robot where none is named.
drive: differential
footprint: [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35], [0.5, -0.35]]
limits: {speed: 1.25, reverse_speed: 0.5, accel: 1.0, turn_rate: 1.5, turn_accel: 3.0}
lag: 0.15
lidar: {mount: [0.2, 0, 0.3, 0, 0, 0]}  # x y z roll pitch yaw
