#include "retrace/formats/bag_contents.hpp"

#include "retrace/formats/bags/topic_choice.hpp"

namespace retrace::formats {

BagContents read_bag_contents(const std::filesystem::path& path, const Notify& notify) {
  const Survey survey = survey_of(Bag(path, notify), notify);
  BagContents contents{.duration = survey.duration,
                       .has_sensor = has_lidar(survey) || has_stereo(survey),
                       .has_route = has_route(survey)};
  for (const TopicSurvey& entry : survey.topics) {
    contents.topics.push_back(
        {.name = entry.topic.name, .type = entry.topic.type_name, .messages = entry.messages});
  }
  return contents;
}

}  // namespace retrace::formats
