# What Retrace is told of cart.sdf.
drive: differential
footprint: [[0.25, 0.28], [-0.45, 0.28], [-0.45, -0.28], [0.25, -0.28]]
limits: {speed: 1.25, reverse_speed: 0.5, accel: 1.0, turn_rate: 1.5, turn_accel: 3.0}
lidar: {mount: [0.1, 0, 0.32, 0, 0, 0]}
