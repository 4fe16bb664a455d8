#pragma once

#include <string>
#include <variant>

#include "retrace/console/connection.hpp"
#include "retrace/console/http.hpp"

// HTTP/1.1 on one connection, which carries one request.

namespace retrace::console {

inline constexpr std::size_t kMostBodyBytes = 64 << 10;
inline constexpr std::size_t kMostHeadBytes = 16 << 10;

/// A request whose `body` holds only what came with its head; or the refusal of that head.
std::variant<Request, Response> read_head(Connection& connection);
/// Judges the body before more of it is read. Nothing once it is whole.
std::optional<Response> read_body(Connection& connection, Request& request);
/// A stream of events is written until the client leaves or stops reading.
void write_response(const Connection& connection, const Request& request, Response response,
                    const std::string& content_policy);

}  // namespace retrace::console
