#pragma once

#include <optional>

#include "retrace/formats/ros/messages.hpp"
#include "retrace/links/ros2/wire/node.hpp"

// How rmw_zenoh names things. Messages travel under a topic's key, and each node, publisher and
// subscription holds a token, whose key describes it, for as long as it lives.

namespace retrace::ros2 {

/// Humble has this in place of a type's hash.
inline constexpr std::string_view kNoTypeHash = "TypeHashNotSupported";

/// By REP 2016. `kNoTypeHash` for a type that Retrace neither writes nor asks for by name.
std::string type_hash_of(std::string_view type);

struct KeyedTopic {
  std::string name;  ///< In full
  std::string type;
  std::string hash;
};

class Keys {
 public:
  Keys(int domain, const std::string& session, const std::string& name_space,
       const std::string& node);

  std::string of_topic(const KeyedTopic& topic) const;
  std::string of_all_tokens() const;
  std::string node_token() const;
  /// Each is for a new endpoint.
  std::string endpoint_token(const KeyedTopic& topic, bool publishes, Qos qos);
  bool is_own(std::string_view token) const { return token.starts_with(prefix_); }

 private:
  int domain_;
  std::string prefix_;
  std::string names_;
  int endpoints_ = 0;
};

/// Nothing for the token of a node or a service, or one that is malformed.
std::optional<Endpoint> endpoint_of_token(std::string_view token);

/// What identifies a publisher in its messages.
ros::Guid gid_of_token(std::string_view token);
std::uint64_t number_of_gid(const ros::Guid& gid);

/// What goes beside each message. Subscribers abort on anything else.
std::string attachment_of(std::int64_t sequence, std::int64_t unix_nanoseconds,
                          const ros::Guid& gid);
/// Zeros where it is too short to have one.
ros::Guid gid_of_attachment(std::string_view attachment);

}  // namespace retrace::ros2
