# A cart with a laser at each end. They share a plane, and so localize together.
drive: differential
footprint: [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35], [0.5, -0.35]]
limits: {speed: 1.25, reverse_speed: 0.5, accel: 1.0, turn_rate: 1.5, turn_accel: 3.0}
lag: 0.15
lidar: {mount: [0.5, 0, 0.3, 0, 0, 0]}
sensors:
  rear: {mount: [-0.5, 0, 0.3, 0, 0, 3.1416], rate: 8}
