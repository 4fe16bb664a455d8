# A large field robot with a 3D lidar on a mast. Its origin is on the ground.
drive: differential
footprint: [[0.75, 0.65], [-0.75, 0.65], [-0.75, -0.65], [0.75, -0.65]]
height: 1.3
limits: {speed: 1.25, reverse_speed: 0.5, accel: 1.0, turn_rate: 1.0, turn_accel: 2.0}
lag: 0.15
lidar: {mount: [0.1, 0, 1.2, 0, 0, 0]}
