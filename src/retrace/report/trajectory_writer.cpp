#include "retrace/report/trajectory_writer.hpp"

#include <fmt/core.h>

namespace retrace::report {
namespace {

// Fixed decimals, since significant digits would lose the centimetres of UTM coordinates.
std::string pose_fields(const Pose3& pose, char separator) {
  const auto [x, y, z] = pose.position;
  const Quaternion& q = pose.rotation;
  return fmt::format("{1:.5f}{0}{2:.5f}{0}{3:.5f}{0}{4:.8f}{0}{5:.8f}{0}{6:.8f}{0}{7:.8f}",
                     separator, x, y, z, q.x, q.y, q.z, q.w);
}

std::string guidance_fields(const Guidance& guidance, const Command& command) {
  return fmt::format("{:.4f},{:.4f},{:.5f},{:.5f},{:.5f},{}", guidance.progress,
                     guidance.lateral_error, guidance.heading_error, command.speed,
                     command.turn_rate, name_of(command.state));
}

}  // namespace

TrajectoryWriter::TrajectoryWriter(const std::filesystem::path& folder, Backlog backlog)
    : csv_(folder / "trajectory.csv", backlog), tum_(folder / "trajectory.tum", backlog) {
  csv_.write(
      "frame,t,x,y,z,qx,qy,qz,qw,state,position_sigma,yaw_sigma,p,q,heading_error,v,w,"
      "drive_state\n");
}

void TrajectoryWriter::add(const Status& status, const Command& command) {
  const Estimate& estimate = status.estimate;
  const std::optional<Pose3>& pose = estimate.T_map_robot;
  csv_.write(fmt::format(
      "{},{:.6f},{},{},{},{}\n", frame_++, command.t, pose ? pose_fields(*pose, ',') : ",,,,,,",
      name_of(estimate.state),
      pose ? fmt::format("{:.4f},{:.5f}", estimate.position_sigma, estimate.yaw_sigma) : ",",
      status.guidance ? guidance_fields(*status.guidance, command) : ",,,,,"));
  if (pose) tum_.write(fmt::format("{:.6f} {}\n", command.t, pose_fields(*pose, ' ')));
}

void TrajectoryWriter::commit() {
  csv_.commit();
  tum_.commit();
}

}  // namespace retrace::report
