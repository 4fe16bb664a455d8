#include "retrace/links/fleet/options.hpp"

#include <unistd.h>

#include <array>
#include <cstdlib>

#include "retrace/core/settings.hpp"
#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::fleet {
namespace {

using formats::refuse;

constexpr std::size_t kLargestSecret = 1'000'000;

std::string computer_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

void require_topic_level(const char* setting, const std::string& text) {
  if (text.empty() || text.size() > 100 || text.find_first_of("/+#$") != std::string::npos ||
      formats::printable(text) != text)
    refuse("{} is {}; as part of a topic it needs 1 to 100 bytes, and none of / + # $", setting,
           formats::excerpt(text));
}

std::string read_secret(const char* setting, const std::string& file) {
  return formats::at_place(setting, [&] {
    return formats::read_bytes(file, kLargestSecret, formats::ByteStream::Unpack::no);
  });
}

std::string password_of(const Options& options) {
  if (options.password_file.empty()) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here changes the environment.
    const char* password = std::getenv("RETRACE_FLEET_PASSWORD");
    return password != nullptr ? password : "";
  }
  const std::string text = read_secret("fleet.password_file", options.password_file);
  const std::size_t start = text.starts_with("\xEF\xBB\xBF") ? 3 : 0;
  std::string password = text.substr(start, text.find_first_of("\r\n") - start);
  if (password.empty() || password.find('\0') != std::string::npos)
    refuse("fleet.password_file: {} must have the password on its first line, in UTF-8",
           options.password_file);
  return password;
}

}  // namespace

void declare(Settings& settings, Options& options) {
  settings.add("fleet.manufacturer", options.manufacturer,
               "With the serial number, it names the vehicle");
  settings.add("fleet.serial", options.serial, "By default the computer's name");
  settings.add("fleet.series", options.series,
               "The vehicle's type, in its factsheet and in layouts");
  settings.add("fleet.interface", options.interface, "The first level of its topics");
  settings.add_choice(
      "fleet.version", options.version, {"follow", "2.0", "2.1"},
      "Of its messages; `follow` takes that of the master's last, and 2.0 before one");
  settings.add("fleet.state_period", options.state_period, "s", {0.1, 30},
               "Between two states while nothing happens");
  settings.add("fleet.position_period", options.position_period, "s", {0, 3600},
               "Between two visualizations while it moves; 0 sends none");
  settings.add("fleet.keep_alive", options.keep_alive, "s", {5, 3600},
               "A silent connection counts as broken after one to two of these");
  settings.add(
      "fleet.max_age", options.max_age, "s", {0, 1e9},
      "Refuse orders whose timestamp is older, which needs clocks that agree; 0 takes any");
  settings.add("fleet.largest_map", options.largest_map, "MB", {0.001, 1e7},
               "That it will download");
  settings.add("fleet.user", options.user, "Its name at the broker");
  settings.add("fleet.password_file", options.password_file,
               "That user's password is its first line; without it, `RETRACE_FLEET_PASSWORD`");
  settings.add(
      "fleet.ca_file", options.ca_file,
      "Who must have signed the broker's certificate; by default the system's authorities");
  settings.add("fleet.certificate_file", options.certificate_file,
               "Its own, for a broker that asks for one");
  settings.add("fleet.key_file", options.key_file, "That certificate's key, with no passphrase");
}

std::string Address::in_words() const {
  const bool is_v6 = host.find(':') != std::string::npos;
  return fmt::format("{}://{}:{}", has_tls ? "mqtts" : "mqtt", is_v6 ? '[' + host + ']' : host,
                     port);
}

Address parse_url(const std::string& url) {
  if (url.find('@') != std::string::npos)
    refuse(
        "--fleet takes no user or password, which every user of this computer could read; set "
        "fleet.user, and fleet.password_file or RETRACE_FLEET_PASSWORD");
  const std::string text = formats::lowercase(formats::trimmed(url));
  Address address{.has_tls = text.starts_with("mqtts://")};
  std::string_view rest = text;
  rest.remove_prefix(address.has_tls ? 8 : text.starts_with("mqtt://") ? 7 : text.size());
  if (rest.ends_with('/')) rest.remove_suffix(1);
  const bool is_v6 = rest.starts_with('[');
  const std::size_t end = std::min(rest.find(is_v6 ? ']' : ':'), rest.size());
  address.host = is_v6 ? rest.substr(1, end - 1) : rest.substr(0, end);
  rest.remove_prefix(std::min(end + (is_v6 ? 1 : 0), rest.size()));
  const std::uint64_t port = rest.empty() ? (address.has_tls ? 8883 : 1883)
                             : rest.starts_with(':')
                                 ? formats::parse_count(rest.substr(1)).value_or(0)
                                 : 0;
  if (address.host.empty() || address.host.find_first_of("/?# ") != std::string::npos ||
      port == 0 || port > 65535)
    refuse("--fleet must be mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS");
  address.port = static_cast<int>(port);
  return address;
}

Address prepare(const std::string& url, Options& options) {
  Address address = parse_url(url);
  if (options.serial.empty()) options.serial = computer_name();
  require_topic_level("fleet.manufacturer", options.manufacturer);
  require_topic_level("fleet.serial", options.serial);
  require_topic_level("fleet.interface", options.interface);
  address.password = password_of(options);
  if (!address.password.empty() && options.user.empty()) refuse("a password needs fleet.user");
  if (options.certificate_file.empty() != options.key_file.empty())
    refuse("fleet.certificate_file and fleet.key_file go together");
  for (const auto& [setting, file] : {std::pair("fleet.ca_file", options.ca_file),
                                      std::pair("fleet.certificate_file", options.certificate_file),
                                      std::pair("fleet.key_file", options.key_file)}) {
    if (file.empty()) continue;
    if (!address.has_tls) refuse("{} is set, but --fleet is not mqtts://", setting);
    if (read_secret(setting, file).find("-----BEGIN") == std::string::npos)
      refuse("{}: {} must be in PEM format", setting, file);
  }
  return address;
}

}  // namespace retrace::fleet
