#include "retrace/formats/bags/topic_choice.hpp"

#include <tuple>

#include "retrace/formats/ros/cameras.hpp"
#include "retrace/formats/ros/sweep.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

using ros::Type;
using Types = std::initializer_list<Type>;
using Hints = std::initializer_list<std::string_view>;

bool is_of(const TopicSurvey& entry, Types types) {
  return std::find(types.begin(), types.end(), entry.topic.type) != types.end();
}

bool mentions(std::string_view name, Hints hints) {
  const std::string lower = lowercase(name) + '/';
  return std::any_of(hints.begin(), hints.end(), [&lower](std::string_view hint) {
    return lower.find(hint) != std::string::npos;
  });
}

std::string list_topics(const Survey& survey, Types types) {
  constexpr std::size_t kListed = 8;
  std::vector<std::string> names;
  for (const TopicSurvey& entry : survey.topics) {
    if (types.size() == 0 || is_of(entry, types)) names.push_back(entry.topic.name);
  }
  if (names.size() > kListed) {
    names[kListed] = fmt::format("and {} more", names.size() - kListed);
    names.resize(kListed + 1);
  }
  return names.empty() ? "none" : joined(names, ", ");
}

const TopicSurvey& named_topic(const Survey& survey, const std::string& name, Types types,
                               std::string_view type_names) {
  const TopicSurvey* entry = survey.find(name);
  if (entry != nullptr && is_of(*entry, types)) return *entry;
  refuse("{} {}; the bag's {} topics: {}", name,
         entry == nullptr ? "has no messages" : "is a " + entry->topic.type_name, type_names,
         list_topics(survey, types));
}

/// The topic of the highest rank above zero. Among equals, the shortest name is usually the
/// sensor's own topic, and longer ones are derived from it.
template <typename Rank>
const TopicSurvey* best_topic(const Survey& survey, Rank rank) {
  const auto key = [rank](const TopicSurvey& entry) {
    const bool is_stream = entry.messages > 2;
    return std::tuple(is_stream, rank(entry), -std::ssize(entry.topic.name), entry.messages);
  };
  const TopicSurvey* best = nullptr;
  for (const TopicSurvey& entry : survey.topics) {
    if (rank(entry) > 0 && (best == nullptr || key(entry) > key(*best))) best = &entry;
  }
  return best;
}

bool is_radar(const TopicSurvey& entry) {
  return mentions(entry.topic.name + '/' + entry.frame, {"radar", "sonar"}) ||
         mentions(joined(entry.fields, "/"), {"vrad", "doppler", "rcs/"});
}

int lidar_rank(const TopicSurvey& entry) {
  if (!ros::is_sweep(entry.topic.type) || entry.points == 0) return 0;
  // Points in a fixed frame are some other program's result, and have lost their viewpoint.
  const std::string frame = entry.frame.substr(entry.frame.rfind('/') + 1);
  if (is_radar(entry) || is_one_of(frame, {"map", "odom", "odom_combined", "world", "camera_init"}))
    return 0;
  const std::string& name = entry.topic.name;
  if (mentions(name + '/' + entry.frame, {"camera", "depth", "optical", "stereo", "zed"})) return 1;
  const int kind = entry.has_height ? 4 : entry.topic.type == Type::laser_scan ? 3 : 2;
  const bool is_derived =
      mentions(name, {"ground", "obstacle", "voxel", "costmap", "feature", "sampled"});
  return (is_derived ? 0 : 100) + 10 * kind + (mentions(name, {"rear", "back"}) ? 0 : 1);
}

const TopicSurvey* best_left_camera(const Survey& survey) {
  return best_topic(survey, [&](const TopicSurvey& entry) {
    const std::string& name = entry.topic.name;
    const std::string right = ros::right_topic_of(name);
    if (!ros::is_image(entry.topic.type) || right.empty()) return 0;
    const int rank = mentions(name, {"rect"}) ? 2 : 1;
    // Most colour cameras have no depths, and are then no sensor of ours.
    if (ros::is_depth_topic(right)) return survey.find(right) != nullptr ? rank : 0;
    return mentions(name, {"depth", "disparity"}) ? 0 : 2 + rank;
  });
}

int odometry_rank(const TopicSurvey& entry) {
  const std::string& name = entry.topic.name;
  // These are no estimate of the robot's own.
  if (entry.topic.type != Type::odometry ||
      mentions(name, {"truth", "/gt/", "_gt/", "/gt_", "gps", "gnss", "mocap", "vicon"})) {
    return 0;
  }
  if (is_one_of(entry.frame, {"map", "world"}) && !name.ends_with("/odom")) return 0;
  if (mentions(name, {"wheel", "encoder"})) return 3;
  return name.ends_with("/odom") ? 2 : 1;
}

int imu_rank(const TopicSurvey& entry) {
  if (entry.topic.type != Type::imu || !entry.reports_motion) return 0;
  return mentions(entry.topic.name, {"camera"}) ? 1 : 2;
}

int gnss_rank(const TopicSurvey& entry) {
  if (entry.topic.type != Type::nav_sat_fix) return 0;
  // A base station does not move, and a filter's output may hold the wheels' errors.
  if (mentions(entry.topic.name, {"base/", "origin", "datum"})) return 0;
  return mentions(entry.topic.name, {"filtered"}) ? 1 : 2;
}

int route_rank(const TopicSurvey& entry) {
  if (entry.topic.type == Type::odometry) return 3 + odometry_rank(entry);
  if (entry.topic.type != Type::path || entry.points == 0) return 0;
  return mentions(entry.topic.name, {"local"}) ? 1 : 2;
}

}  // namespace

bool is_from_lidar(const TopicSurvey& entry) { return lidar_rank(entry) > 0; }
bool has_lidar(const Survey& survey) { return best_topic(survey, lidar_rank) != nullptr; }
bool has_stereo(const Survey& survey) { return best_left_camera(survey) != nullptr; }
bool has_route(const Survey& survey) { return best_topic(survey, route_rank) != nullptr; }

const TopicSurvey& choose_lidar(const Survey& survey, const std::optional<std::string>& wanted) {
  const Types types{Type::laser_scan, Type::point_cloud, Type::livox_cloud};
  if (wanted) return named_topic(survey, *wanted, types, "LaserScan and PointCloud2");
  if (const TopicSurvey* best = best_topic(survey, lidar_rank)) return *best;
  for (const TopicSurvey& entry : survey.topics) {
    if (!is_of(entry, types)) continue;
    if (entry.points == 0) {
      refuse("{} cannot be used: {}", entry.topic.name,
             entry.fault.empty() ? "it has no points" : entry.fault);
    }
    refuse("no topic comes straight from a lidar; --lidar-topic can insist on one of: {}{}",
           list_topics(survey, types),
           ros::is_named_world(entry.frame)
               ? fmt::format(". {} is in the frame {}; {}", entry.topic.name, entry.frame,
                             ros::kWorldFrameAdvice)
               : "");
  }
  refuse("has no LaserScan or PointCloud2 messages; its topics: {}", list_topics(survey, {}));
}

const TopicSurvey& choose_left_camera(const Survey& survey,
                                      const std::optional<std::string>& wanted) {
  const Types types{Type::image, Type::compressed_image};
  if (wanted) return named_topic(survey, *wanted, types, "Image and CompressedImage");
  if (const TopicSurvey* best = best_left_camera(survey)) return *best;
  refuse("no topic is named as a left camera's; --left-topic can be one of: {}",
         list_topics(survey, types));
}

const TopicSurvey* choose_odometry(const Survey& survey, const std::optional<std::string>& wanted) {
  if (!wanted) return best_topic(survey, odometry_rank);
  if (*wanted == "none") return nullptr;
  return &named_topic(survey, *wanted, {Type::odometry, Type::transforms}, "Odometry and tf");
}

const TopicSurvey* choose_imu(const Survey& survey, const std::optional<std::string>& wanted) {
  if (!wanted) return best_topic(survey, imu_rank);
  return *wanted == "none" ? nullptr : &named_topic(survey, *wanted, {Type::imu}, "Imu");
}

const TopicSurvey* choose_gnss(const Survey& survey, const std::optional<std::string>& wanted) {
  if (!wanted) return best_topic(survey, gnss_rank);
  if (*wanted == "none") return nullptr;
  return &named_topic(survey, *wanted, {Type::nav_sat_fix}, "NavSatFix");
}

const TopicSurvey& choose_route(const Survey& survey, const std::optional<std::string>& wanted) {
  if (wanted)
    return named_topic(survey, *wanted, {Type::odometry, Type::path}, "Odometry and Path");
  if (const TopicSurvey* best = best_topic(survey, route_rank)) return *best;
  refuse("has no Odometry or Path messages; its topics: {}", list_topics(survey, {}));
}

}  // namespace retrace::formats
