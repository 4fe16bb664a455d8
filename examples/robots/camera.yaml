# A small skid-steer robot with a stereo camera on a mast, looking 20 degrees down.
drive: differential
footprint: [[0.45, 0.3], [-0.45, 0.3], [-0.45, -0.3], [0.45, -0.3]]
limits: {speed: 1.0, reverse_speed: 0.3, accel: 1.0, turn_rate: 0.8, turn_accel: 2.0}
lag: 0.15
camera: {mount: [0.1, 0.06, 0.85, 0, 0.35, 0]}
