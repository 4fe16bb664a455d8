# What Retrace is told of car.sdf.
drive: ackermann
wheelbase: 0.6
footprint: [[0.75, 0.3], [-0.15, 0.3], [-0.15, -0.3], [0.75, -0.3]]
limits: {speed: 1.25, reverse_speed: 0.5, accel: 1.0, steer: 0.5, steer_rate: 1.5}
lidar: {mount: [0.45, 0, 0.32, 0, 0, 0]}
