#include "retrace/formats/bags/topic_choice.hpp"
#include "retrace/formats/io/rotation.hpp"
#include "retrace/formats/routes/sources.hpp"

namespace retrace::formats {
namespace {

std::vector<Pose3> poses_on(const Bag& bag, const TopicSurvey& entry) {
  std::vector<Pose3> poses;
  BagCursor cursor(bag, entry.topic.name);
  while (const std::optional<BagMessage> message = cursor.next()) {
    if (entry.topic.type == ros::Type::path) {
      ros::Path path = ros::decode_path(message->wire());
      if (path.poses.size() >= poses.size()) poses = std::move(path.poses);
      continue;
    }
    if (poses.size() == limits::kRoutePoints)
      refuse("more than the limit of {} poses", limits::kRoutePoints);
    poses.push_back(ros::decode_odometry(message->wire()).transform.T_frame_child);
  }
  for (std::size_t i = 0; i < poses.size(); ++i) {
    if (!is_within_limits(poses[i].position))
      refuse("pose {} is not finite, or too far away", i + 1);
  }
  return poses;
}

}  // namespace

RawRoute read_bag_route(const std::filesystem::path& path, const RouteFileOptions& options,
                        const Notify& notify) {
  const Bag bag(path, notify);
  const Survey survey = survey_of(bag, notify);
  return at_place(bag.name(), [&] {
    const TopicSurvey& entry = choose_route(survey, options.topic);
    RawRoute route =
        route_of_poses(entry.topic.type == ros::Type::path ? "Path in a bag" : "odometry in a bag",
                       at_place(entry.topic.name, [&] { return poses_on(bag, entry); }));
    route.remarks.insert(route.remarks.begin(), fmt::format("the route is {}, in the frame {}",
                                                            entry.topic.name, entry.frame));
    return route;
  });
}

}  // namespace retrace::formats
