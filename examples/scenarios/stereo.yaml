# A stereo camera on a gravel track among trees and sheds: taught at noon, and repeated an hour later.
robot: ../robots/camera.yaml
camera: {width: 384, height: 288}
period: 0.2
teach_hour: 12
hour: 13
route: {through: [[0, 0], [5, 0.5], [10, 2.5], [15, 3], [20, 2]]}
start_offset: [0, 0.04, 0.02]
terrain: {roughness: 0.015}
world:
  - {box: [4, 3], at: [12, 8.5], yaw: 0.2, height: 2.6}
  - {box: [3, 5], at: [27, 0], yaw: -0.3, height: 3}
  - {form: grass, box: [3, 2.5], along: 14, height: 0.2}
  - {scatter: 9, form: tree, disc: [0.12, 0.3], height: [4, 7], gap: [2.5, 8]}
  - {scatter: 12, form: bush, disc: [0.4, 0.9], height: [0.6, 1.3], gap: [1.8, 7]}
  - {scatter: 8, box: [0.3, 1.0], height: [0.3, 1.0], gap: [1.8, 6]}
actuators: {delay: 0.15, dead_band: 0.03}
mount_error: {yaw: 0.015}
