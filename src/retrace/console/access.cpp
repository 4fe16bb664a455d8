#include "retrace/console/access.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <random>

#include "retrace/core/error.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::console {
namespace {

enum class AddressKind { name, loopback, any, other };

AddressKind kind_of_address(const std::string& text) {
  in_addr four{};
  in6_addr six{};
  if (inet_pton(AF_INET, text.c_str(), &four) == 1) {
    if (four.s_addr == 0) return AddressKind::any;
    return ntohl(four.s_addr) >> 24 == 127 ? AddressKind::loopback : AddressKind::other;
  }
  if (inet_pton(AF_INET6, text.c_str(), &six) != 1) return AddressKind::name;
  if (IN6_IS_ADDR_UNSPECIFIED(&six)) return AddressKind::any;
  return IN6_IS_ADDR_LOOPBACK(&six) ? AddressKind::loopback : AddressKind::other;
}

/// The port is not judged, as a tunnel may change it.
std::string without_port(std::string host) {
  const std::size_t last = host.find_last_not_of("0123456789");
  if (last != std::string::npos && host[last] == ':') host.erase(last);
  const bool is_bracketed = host.starts_with('[') && host.ends_with(']');
  return is_bracketed ? host.substr(1, host.size() - 2) : host;
}

std::string machine_name() {
  std::array<char, 256> name{};
  return gethostname(name.data(), name.size() - 1) == 0 ? formats::lowercase(name.data())
                                                        : "localhost";
}

std::string random_token() {
  std::random_device entropy("/dev/urandom");
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", entropy(), entropy(), entropy(), entropy());
}

void check_token(const std::string& token) {
  const bool fits_a_url = formats::lowercase(token).find_first_not_of(
                              "abcdefghijklmnopqrstuvwxyz0123456789-_") == std::string::npos;
  if (token.size() < 16 || token.size() > 256 || !fits_a_url) {
    throw InputError("the token must be from 16 to 256 letters, digits, - and _");
  }
}

/// Takes as long wherever the two differ, so that timing gives no letter away.
bool is_same_secret(std::string_view offered, std::string_view secret) {
  std::size_t difference = offered.size() ^ secret.size();
  for (std::size_t i = 0; i < offered.size(); ++i) {
    difference |= static_cast<unsigned char>(offered[i] ^ secret[i % secret.size()]);
  }
  return difference == 0;
}

bool bears(const Request& request, const std::optional<std::string>& token) {
  return token && is_same_secret(request.header("authorization").value_or(""), "Bearer " + *token);
}

}  // namespace

Access::Access(AccessOptions options) : options_(std::move(options)) {
  if (options_.address == "localhost") options_.address = "127.0.0.1";
  const AddressKind kind = kind_of_address(options_.address);
  if (kind == AddressKind::name) {
    throw InputError(fmt::format("the address to listen on is {}; it must be numeric, as 0.0.0.0",
                                 options_.address));
  }
  for (std::string& host : options_.hosts) host = without_port(formats::lowercase(host));
  if (kind != AddressKind::loopback) {
    options_.hosts.insert(options_.hosts.end(), {machine_name(), machine_name() + ".local"});
  }
  // A name for a console on loopback means that a proxy leads to it from elsewhere.
  if (!options_.token && (!options_.hosts.empty() || options_.watch_token))
    options_.token = random_token();
  if (!options_.token) return;
  if (!options_.watch_token) options_.watch_token = random_token();
  check_token(*options_.token);
  check_token(*options_.watch_token);
  if (options_.token == options_.watch_token) throw InputError("the two tokens must differ");
}

// Another site can point a name of its own at this machine, but cannot be known by a number.
bool Access::is_own_host(const std::string& host) const {
  const std::string name = without_port(host);
  const AddressKind kind = kind_of_address(name);
  if (kind != AddressKind::name) return kind == AddressKind::loopback || options_.token;
  return name == "localhost" || std::ranges::count(options_.hosts, name) > 0;
}

std::optional<Response> Access::refuse(const Request& request) const {
  const std::string host = formats::lowercase(request.header("host").value_or(""));
  if (!is_own_host(host)) {
    return refusal(403, "the console is not known by this host name; see --allow-host");
  }
  const std::optional<std::string> origin = request.header("origin");
  if (origin &&
      !formats::is_one_of(formats::lowercase(*origin), {"http://" + host, "https://" + host})) {
    return refusal(403, "the request comes from another site's page");
  }
  // The page itself holds no secret, and must load to ask for the token.
  if (!request.path.starts_with("/api/")) return std::nullopt;
  if (!formats::is_one_of(request.header("sec-fetch-site").value_or("none"),
                          {"none", "same-origin"})) {
    return refusal(403, "the request comes from another site's page");
  }
  if (may_command(request)) return std::nullopt;
  if (!bears(request, options_.watch_token)) {
    return refusal(401,
                   request.header("authorization") ? "the token is wrong" : "the token is missing");
  }
  if (request.method == "GET" || request.method == "HEAD" || request.path == "/api/stop")
    return std::nullopt;
  return refusal(403, "this token can only watch and stop");
}

bool Access::may_command(const Request& request) const {
  return !options_.token || bears(request, options_.token);
}

std::string Access::url_with(int port, const std::optional<std::string>& token) const {
  std::string host = options_.address;
  if (kind_of_address(host) == AddressKind::any) host = machine_name();
  if (host.find(':') != std::string::npos) host = '[' + host + ']';
  return fmt::format("http://{}:{}/{}", host, port, token ? "#token=" + *token : "");
}

}  // namespace retrace::console
