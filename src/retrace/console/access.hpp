#pragma once

#include <optional>
#include <string>
#include <vector>

#include "retrace/console/http.hpp"

namespace retrace::console {

struct AccessOptions {
  std::string address = "127.0.0.1";  ///< To listen on
  std::vector<std::string> hosts;     ///< Further names that clients may know this machine by
  std::optional<std::string> token;
  std::optional<std::string> watch_token;  ///< For those who may only watch and stop
};

/// Who may talk to the console. It commands a machine, so neither a stranger on the network nor
/// another site's page in the operator's browser may.
class Access {
 public:
  /// Makes up a token where other machines could connect and none is given. Throws InputError for
  /// an address that is not numeric, or a token that is easy to guess.
  explicit Access(AccessOptions options);

  /// Judges a request by its head. Nothing where it may go on.
  std::optional<Response> refuse(const Request& request) const;
  /// Of a request that is not refused.
  bool may_command(const Request& request) const;

  const std::string& address() const { return options_.address; }
  const std::optional<std::string>& token() const { return options_.token; }
  /// What to open in a browser. The token is in the fragment, which browsers keep to themselves.
  std::string url(int port) const { return url_with(port, options_.token); }
  /// The same for a watcher; empty where no token is needed.
  std::string watch_url(int port) const {
    return options_.token ? url_with(port, options_.watch_token) : "";
  }

 private:
  std::string url_with(int port, const std::optional<std::string>& token) const;
  bool is_own_host(const std::string& host) const;

  AccessOptions options_;
};

}  // namespace retrace::console
