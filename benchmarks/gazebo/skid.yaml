# What Retrace is told of skid.sdf.
drive: differential
footprint: [[0.229, 0.208], [-0.229, 0.208], [-0.229, -0.208], [0.229, -0.208]]
limits: {speed: 2, accel: 4, turn_rate: 4, turn_accel: 12}
lidar: {mount: [0.055, 0, 0.3, 0, 0, 0]}
