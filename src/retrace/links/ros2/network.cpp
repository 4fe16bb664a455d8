#include "retrace/links/ros2/network.hpp"

#include <arpa/inet.h>
#include <ifaddrs.h>

#include <array>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::ros2 {
namespace {

constexpr const char* kLoopback = "127.0.0.1";

// A node that only multicasts never calls on Retrace, which therefore calls often on each of the
// 120 ports that a domain has for a host. Clouds arrive in bursts that overflow the usual buffer.
constexpr const char* kConfiguration = R"(<CycloneDDS><Domain Id="any">
<General>
  <Interfaces><NetworkInterface address="{}" multicast="{}"/></Interfaces>
  <AllowMulticast>{}</AllowMulticast>
</General>
<Discovery>
  <ParticipantIndex>auto</ParticipantIndex>
  <MaxAutoParticipantIndex>119</MaxAutoParticipantIndex>
  <SPDPInterval>2 s</SPDPInterval>
  <Peers>{}</Peers>
</Discovery>
<Internal><SocketReceiveBufferSize max="32 MiB"/></Internal>
</Domain></CycloneDDS>)";

std::string address_of(const std::string& interface) {
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0) throw JobError("the network interfaces cannot be listed");
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner(first, freeifaddrs);
  std::vector<std::string> others;
  for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
    if (entry->ifa_addr == nullptr || entry->ifa_addr->sa_family != AF_INET) continue;
    sockaddr_in address{};
    std::memcpy(&address, entry->ifa_addr, sizeof(address));
    std::array<char, INET_ADDRSTRLEN> text{};
    inet_ntop(AF_INET, &address.sin_addr, text.data(), text.size());
    if (interface == entry->ifa_name || interface == text.data()) return text.data();
    others.emplace_back(entry->ifa_name);
  }
  refuse("ros2.interface is {}; those with an IPv4 address are: {}", excerpt(interface),
         others.empty() ? "none" : joined(others, ", "));
}

std::string peer_element(std::string_view host) {
  if (lowercase(host).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") !=
      std::string::npos) {
    refuse("ros2.peers has {}; it takes host names and IPv4 addresses, separated by spaces",
           excerpt(host));
  }
  return fmt::format(R"(<Peer address="{}"/>)", host);
}

}  // namespace

int domain_of(const Options& options) {
  constexpr std::uint64_t kLastDomain = 232;
  if (options.domain >= 0) return options.domain;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here changes the environment.
  const char* text = std::getenv("ROS_DOMAIN_ID");
  if (text == nullptr || *text == '\0') return 0;
  const std::optional<std::uint64_t> domain = parse_count(text);
  if (!domain || *domain > kLastDomain) {
    refuse("ROS_DOMAIN_ID is {}; it must be a whole number from 0 to {}", excerpt(text),
           kLastDomain);
  }
  return static_cast<int>(*domain);
}

std::string cyclone_configuration(const Options& options) {
  std::string_view hosts = trimmed(options.peers);
  if (options.interface.empty() && (options.multicast || !hosts.empty())) {
    refuse("ros2.{} needs ros2.interface, the network interface that reaches other hosts",
           options.multicast ? "multicast" : "peers");
  }
  const std::string address = options.interface.empty() ? kLoopback : address_of(options.interface);
  std::string peers = peer_element(address);
  for (std::string_view host; !(host = take_word(hosts)).empty();) peers += peer_element(host);
  // Multicast serves discovery alone: Wi-Fi sends it slowly, and never again where it is lost.
  return fmt::format(kConfiguration, address, options.multicast,
                     options.multicast ? "spdp" : "false", peers);
}

}  // namespace retrace::ros2
