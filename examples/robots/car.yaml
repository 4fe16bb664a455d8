# An Ackermann robot. Its origin is the middle of the rear axle.
drive: ackermann
wheelbase: 0.65
footprint: [[0.85, 0.3], [-0.15, 0.3], [-0.15, -0.3], [0.85, -0.3]]
limits: {speed: 1.25, reverse_speed: 0.5, accel: 1.0, steer: 0.5, steer_rate: 1.5}
lag: 0.15
lidar: {mount: [0.5, 0, 0.3, 0, 0, 0]}
