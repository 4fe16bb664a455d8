#include "retrace/formats/bags/bag_part.hpp"

#include "retrace/formats/limits.hpp"

namespace retrace::formats {

void BagPart::add_topic(std::int64_t id, std::string_view name, std::string_view type_name,
                        std::optional<ros::Encoding> encoding) {
  if (topics_.size() > limits::kBagTopics)
    refuse("more than the limit of {} topics", limits::kBagTopics);
  if (std::max(name.size(), type_name.size()) > limits::kNameBytes) {
    refuse("a topic's name or type is over {} bytes", limits::kNameBytes);
  }
  topics_.try_emplace(id, Topic{.name = (name.starts_with('/') ? "" : "/") + printable(name),
                                .type_name = printable(type_name),
                                .type = encoding ? ros::type_named(type_name) : ros::Type::other,
                                .encoding = encoding.value_or(ros::Encoding::cdr)});
}

const Topic& BagPart::topic(std::int64_t id) const {
  const auto found = topics_.find(id);
  if (found == topics_.end()) refuse("a message belongs to no topic");
  return found->second;
}

}  // namespace retrace::formats
