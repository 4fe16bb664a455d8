#pragma once

#include <string>
#include <vector>

#include "retrace/links/ros2/wire/options.hpp"

// Which hosts the node may reach. Each function throws InputError with the cause.

namespace retrace::ros2 {

/// The setting, or else ROS_DOMAIN_ID, or else 0.
int domain_of(const Options& options);

/// Never `automatic`. It may be one that this program was built without.
Transport transport_of(const Options& options);
/// The setting, or else ROS_DISCOVERY_SERVER. Empty for none.
std::string discovery_servers_of(const Options& options);

struct DiscoveryServer {
  int id = 0;
  std::string host;
  int port = 11811;
};

/// As ROS writes them: HOST:PORT, after a semicolon for each lower ID.
std::vector<DiscoveryServer> parse_discovery_servers(std::string_view text);

/// As many as a domain has ports for.
inline constexpr int kParticipantsOnAHost = 120;
/// How often each of those ports is called on, s.
inline constexpr double kCallingPeriod = 2;
/// Clouds arrive in bursts that overflow the usual buffer.
inline constexpr int kReceiveBufferBytes = 32 << 20;

/// Where DDS may send.
struct Reach {
  std::string address;  ///< Of the named interface, or of loopback
  /// Without a named interface: this host's first other address, if it has one. Fast DDS announces
  /// no other, so its nodes on this host are reached there.
  std::string own_outer_address;
  std::vector<std::string> peers;  ///< Other hosts
};

/// Throws JobError where the interface has no address, since it may yet get one.
Reach reach_of(const Options& options);

/// Cyclone's XML. Unless an interface is named, it keeps to loopback.
std::string cyclone_configuration(const Options& options);

}  // namespace retrace::ros2
