#include "retrace/links/ros2/fastdds/participant.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/links/ros2/wire/network.hpp"

namespace retrace::ros2 {
namespace {

using Builtin = rtps::BuiltinAttributes;
using rtps::IPLocator;
using rtps::Locator_t;

Locator_t locator_of(const std::string& host) {
  std::string address = host;
  if (!IPLocator::isIPv4(host)) {
    const std::set<std::string> found = IPLocator::resolveNameDNS(host).first;
    if (found.empty()) throw JobError(fmt::format("the host {} is not known", host));
    address = *found.begin();
  }
  Locator_t locator;
  IPLocator::setIPv4(locator, address);
  return locator;
}

void join_servers(const Options& options, Builtin& builtin) {
  for (const DiscoveryServer& server : parse_discovery_servers(discovery_servers_of(options))) {
    Locator_t locator = locator_of(server.host);
    locator.port = server.port;
    if (options.interface.empty() && !IPLocator::isLocal(locator)) {
      formats::refuse(
          "the Discovery Server at {} needs ros2.interface, the network interface that reaches it",
          server.host);
    }
    add_server(server.id, locator, builtin.discovery_config);
  }
}

void call_on_hosts(const Reach& reach, Builtin& builtin) {
  builtin.initialPeersList.push_back(locator_of("127.0.0.1"));
  if (!IPLocator::isLocal(locator_of(reach.address)))
    builtin.initialPeersList.push_back(locator_of(reach.address));
  for (const std::string& host : reach.peers) builtin.initialPeersList.push_back(locator_of(host));
}

}  // namespace

fast::DomainParticipantQos participant_policies(const Options& options) {
  const Reach reach = reach_of(options);
  const auto udp = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
  // Fast DDS answers no address of this host that is not listed.
  const std::set<std::string> own{"127.0.0.1", reach.address, reach.own_outer_address};
  std::ranges::remove_copy(own, std::back_inserter(udp->interfaceWhiteList), "");
  udp->maxInitialPeersRange = kParticipantsOnAHost;
  udp->non_blocking_send = true;
  udp->receiveBufferSize = kReceiveBufferBytes;

  fast::DomainParticipantQos policies;
  policies.transport().use_builtin_transports = false;
  policies.transport().user_transports.push_back(udp);
  Builtin& builtin = policies.wire_protocol().builtin;
  // No address stands for all that are listed. A socket that is bound to loopback hears nothing
  // that is sent to an outer one, even from this host. Giving a locator also turns multicast off.
  const Locator_t announced = options.interface.empty() ? locator_of("127.0.0.1") : Locator_t();
  builtin.metatrafficUnicastLocatorList.push_back(announced);
  policies.wire_protocol().default_unicast_locator_list.push_back(announced);
  if (!discovery_servers_of(options).empty()) {
    join_servers(options, builtin);
    return policies;
  }
  call_on_hosts(reach, builtin);
  // A node that is starting often misses the first answer to its call, and ROS's tools wait only
  // half a second. Other hosts are spared the traffic.
  constexpr double kLocalCallingPeriod = 0.15;
  const bool calls_abroad = options.multicast || !reach.peers.empty();
  builtin.discovery_config.leaseDuration_announcementperiod =
      calls_abroad ? kCallingPeriod : kLocalCallingPeriod;
  if (options.multicast) {
    Locator_t everyone = locator_of("239.255.0.1");
    everyone.port = policies.wire_protocol().port.getMulticastPort(domain_of(options));
    builtin.metatrafficMulticastLocatorList.push_back(everyone);
    builtin.initialPeersList.push_back(everyone);
  }
  return policies;
}

}  // namespace retrace::ros2
