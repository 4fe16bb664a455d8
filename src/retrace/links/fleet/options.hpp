#pragma once

#include <string>

namespace retrace {
class Settings;
}

namespace retrace::fleet {

enum class Version { follow, v2_0, v2_1 };

/// Settings of the connection to a fleet's broker.
struct Options {
  std::string manufacturer = "Retrace";
  std::string serial;
  std::string series = "robot";
  std::string interface = "uagv";
  Version version = Version::follow;
  double state_period = 5;
  double position_period = 0.5;
  int keep_alive = 15;
  double max_age = 0;
  double largest_map = 4000;
  std::string user;
  std::string password_file;
  std::string ca_file;
  std::string certificate_file;
  std::string key_file;
};

void declare(Settings& settings, Options& options);

/// All that it takes to reach a broker.
struct Address {
  std::string host;
  int port = 0;
  bool has_tls = false;
  std::string password;

  std::string in_words() const;
};

/// From mqtt://HOST:PORT or mqtts://, with the password from its file or the environment. It also
/// completes the options. Throws InputError, which never quotes a password.
Address prepare(const std::string& url, Options& options);
/// Throws InputError for one that is unsound.
Address parse_url(const std::string& url);

}  // namespace retrace::fleet
