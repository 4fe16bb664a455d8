#pragma once

#include "retrace/formats/bags/survey.hpp"

// Which of a bag's topics to use. `wanted` is the user's choice, if they made one. Each function
// throws InputError with the cause.

namespace retrace::formats {

/// Whether the choice would succeed unaided.
bool has_lidar(const Survey& survey);
bool has_stereo(const Survey& survey);
bool has_route(const Survey& survey);

/// As far as its names tell.
bool is_from_lidar(const TopicSurvey& entry);

const TopicSurvey& choose_lidar(const Survey& survey, const std::optional<std::string>& wanted);
const TopicSurvey& choose_left_camera(const Survey& survey,
                                      const std::optional<std::string>& wanted);

/// Null where there is none, or "none" is wanted. The wanted odometry may be a tf topic.
const TopicSurvey* choose_odometry(const Survey& survey, const std::optional<std::string>& wanted);
const TopicSurvey* choose_imu(const Survey& survey, const std::optional<std::string>& wanted);
const TopicSurvey* choose_gnss(const Survey& survey, const std::optional<std::string>& wanted);

/// An Odometry or a Path.
const TopicSurvey& choose_route(const Survey& survey, const std::optional<std::string>& wanted);

}  // namespace retrace::formats
