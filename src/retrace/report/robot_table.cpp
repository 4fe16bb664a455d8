#include "retrace/report/robot_table.hpp"

#include <cmath>

#include "retrace/estimation/calibrator.hpp"

namespace retrace::report {

Table robot_table(const Robot& robot, const Status& status) {
  Table table{.key = "robot",
              .title = "The robot, as measured",
              .columns = {{"stated", "Robot file", "", 6},
                          {"measured", "Measured", "", 6},
                          {"sigma", "Give or take", "1 σ", 6}}};
  const auto add = [&](Quantity name, double stated, Learned learned) {
    if (!learned.is_measured()) return;
    table.row_names.push_back(std::move(name));
    table.rows.push_back({stated, learned.value, learned.sigma});
  };

  if (const auto& response = status.response; response && response->is_settled()) {
    add({"delay", "Delay", "s", 2}, robot.delay.value_or(NAN), response->delay);
    add({"lag", "Lag of the speed", "s", 2}, robot.lag, response->lag);
    add({"turn_lag", "Lag of the turn", "s", 2}, robot.lag, response->turn_lag);
    add({"speed_gain", "Speed reached over commanded", "", 3}, 1, response->speed_gain);
    add({"turn_gain", "Turn reached over commanded", "", 3}, 1, response->turn_gain);
    if (robot.is_car()) {
      add({"steering_offset", "Steering offset", "rad", 4}, 0,
          {robot.wheelbase * response->veer.value, robot.wheelbase * response->veer.sigma});
    } else {
      add({"veer", "Turn when told to go straight", "rad/m", 4}, 0, response->veer);
    }
    add({"dead_band", "Dead band", "m/s", 3}, robot.dead_band, response->dead_band);
    add({"dead_turn", "Dead band on the spot", "rad/s", 3}, NAN, response->dead_turn);
  }
  if (const auto& sensors = status.sensors) {
    const Vec3 stated = robot.T_robot_sensor.roll_pitch_yaw();
    const Vec3 found = estimation::corrected_mount(robot.T_robot_sensor, *sensors).roll_pitch_yaw();
    add({"mount_roll", "Mount's roll", "rad", 4}, stated.x, {found.x, sensors->mount_roll.sigma});
    add({"mount_pitch", "Mount's pitch", "rad", 4}, stated.y,
        {found.y, sensors->mount_pitch.sigma});
    add({"mount_yaw", "Mount's yaw", "rad", 4}, stated.z, {found.z, sensors->mount_yaw.sigma});
    add({"wheel_scale", "Wheels' distance over true", "", 3}, 1, sensors->wheel_scale);
    add({"turn_slip", "True turn over the wheels'", "", 3}, 1, sensors->turn_slip);
    add({"gyro_bias", "Gyro's bias", "rad/s", 4}, 0, sensors->gyro_bias);
    add({"scan_offset", "Scans later than stamped", "s", 3}, 0, sensors->scan_offset);
    add({"sweep_time", "First beam to last", "s", 3}, NAN, sensors->sweep_time);
  }
  return table;
}

}  // namespace retrace::report
