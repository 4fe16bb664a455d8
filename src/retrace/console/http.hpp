#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

namespace retrace::console {

struct Request {
  std::string method;
  std::string path;
  std::map<std::string, std::string> query;
  /// Names are in lower case. The values of a repeated header are joined by commas.
  std::map<std::string, std::string> headers;
  std::string body;
  bool may_command = true;  ///< Otherwise its token can only watch and stop

  std::optional<std::string> header(const std::string& name) const {
    const auto found = headers.find(name);
    return found == headers.end() ? std::nullopt : std::optional(found->second);
  }
};

struct Response {
  int status = 200;
  std::string type = "application/json";
  std::string body = "{}";
  /// In place of a body: what this returns is sent as an event ten times a second, until the client
  /// leaves or stops reading.
  std::function<std::string()> events;
};

/// The body is `{"error": reason}`.
Response refusal(int status, std::string_view reason);

}  // namespace retrace::console
