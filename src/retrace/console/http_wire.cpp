#include "retrace/console/http_wire.hpp"

#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <fmt/core.h>
#include <zlib.h>

#include <charconv>
#include <thread>

#include "retrace/formats/text/words.hpp"

namespace retrace::console {
namespace {

namespace beast_http = boost::beast::http;

constexpr std::chrono::milliseconds kEventPeriod{100};
constexpr std::size_t kLongestPath = 256;
constexpr std::size_t kWorthCompressing = 2000;

bool read_more(Connection& connection, std::string& bytes) {
  std::array<char, 4096> piece{};
  const ssize_t count = connection.read(piece.data(), piece.size());
  if (count > 0) bytes.append(piece.data(), static_cast<std::size_t>(count));
  return count > 0;
}

bool write_all(const Connection& connection, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = connection.write(bytes.data(), bytes.size());
    if (count < 0) return false;
    bytes.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned char letter = 0;
    const char* digits = text.data() + i + 1;
    const bool is_escape = text[i] == '%' && i + 2 < text.size() &&
                           std::from_chars(digits, digits + 2, letter, 16).ptr == digits + 2;
    plain += is_escape ? static_cast<char>(letter) : text[i];
    i += is_escape ? 2 : 0;
  }
  return plain;
}

/// Removes the text up to a separator, and returns it.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

Request request_of(const beast_http::request<beast_http::empty_body>& head) {
  std::string_view target(head.target().data(), head.target().size());
  Request request{.method = std::string(head.method_string()),
                  .path = percent_decoded(take_until(target, '?'))};
  while (!target.empty()) {
    std::string_view value = take_until(target, '&');
    const std::string_view name = take_until(value, '=');
    request.query.emplace(percent_decoded(name), percent_decoded(value));
  }
  for (const auto& field : head) {
    const std::string value(field.value());
    const auto [header, is_new] =
        request.headers.try_emplace(formats::lowercase(std::string(field.name_string())), value);
    if (!is_new) header->second += ", " + value;
  }
  return request;
}

Response refusal_of_encoding() {
  return refusal(411, "the body must be sent as it is, with a Content-Length");
}

/// Empty where it fails.
std::string gzipped(std::string& text) {
  constexpr int kGzipWindow = 15 + 16;
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, kGzipWindow, 8, Z_DEFAULT_STRATEGY) != Z_OK)
    return "";
  std::string packed(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  packed.resize(deflate(&stream, Z_FINISH) == Z_STREAM_END ? stream.total_out : 0);
  deflateEnd(&stream);
  return packed;
}

}  // namespace

std::variant<Request, Response> read_head(Connection& connection) {
  beast_http::request_parser<beast_http::empty_body> parser;
  parser.header_limit(kMostHeadBytes);
  parser.body_limit(std::numeric_limits<std::uint64_t>::max());
  std::string bytes;
  while (!parser.is_header_done()) {
    const bool has_read = read_more(connection, bytes);
    boost::system::error_code error;
    if (has_read)
      bytes.erase(0, parser.put(boost::asio::const_buffer(bytes.data(), bytes.size()), error));
    if (error == beast_http::error::bad_transfer_encoding) return refusal_of_encoding();
    if (!has_read || (error && error != beast_http::error::need_more))
      return refusal(400, "the request cannot be read");
  }
  Request request = request_of(parser.get());
  if (request.path.size() > kLongestPath) return refusal(414, "the path is too long");
  request.body = std::move(bytes);
  return request;
}

std::optional<Response> read_body(Connection& connection, Request& request) {
  if (request.header("transfer-encoding") || request.header("content-encoding"))
    return refusal_of_encoding();
  const std::optional<std::uint64_t> size =
      formats::parse_count(request.header("content-length").value_or("0"));
  if (!size) return refusal(400, "Content-Length is not a number");
  if (*size > kMostBodyBytes)
    return refusal(413, fmt::format("the body is over {} bytes", kMostBodyBytes));
  const std::string type = formats::lowercase(request.header("content-type").value_or(""));
  if (*size > 0 &&
      formats::trimmed(std::string_view(type).substr(0, type.find(';'))) != "application/json")
    return refusal(415, "the body must have the Content-Type application/json");
  if (request.header("expect") && request.body.size() < *size)
    write_all(connection, "HTTP/1.1 100 Continue\r\n\r\n");
  while (request.body.size() < *size) {
    if (!read_more(connection, request.body)) return refusal(400, "the body is cut off");
  }
  request.body.resize(*size);
  return std::nullopt;
}

void write_response(const Connection& connection, const Request& request, Response response,
                    const std::string& content_policy) {
  std::string head = fmt::format(
      "HTTP/1.1 {} {}\r\nContent-Type: {}\r\nConnection: close\r\nCache-Control: no-store\r\n"
      "X-Content-Type-Options: nosniff\r\nContent-Security-Policy: {}\r\n",
      response.status, std::string(obsolete_reason(beast_http::int_to_status(response.status))),
      response.events ? "text/event-stream" : response.type, content_policy);
  if (response.status == 401) head += "WWW-Authenticate: Bearer\r\n";
  const bool wants_body = request.method != "HEAD";
  if (response.events) {
    if (!write_all(connection, head + "\r\n") || !wants_body) return;
    while (write_all(connection, "data: " + response.events() + "\n\n"))
      std::this_thread::sleep_for(kEventPeriod);
    return;
  }
  const bool takes_gzip =
      request.header("accept-encoding").value_or("").find("gzip") != std::string::npos;
  if (std::string packed =
          takes_gzip && response.body.size() > kWorthCompressing ? gzipped(response.body) : "";
      !packed.empty()) {
    response.body = std::move(packed);
    head += "Content-Encoding: gzip\r\n";
  }
  write_all(connection, fmt::format("{}Content-Length: {}\r\n\r\n{}", head, response.body.size(),
                                    wants_body ? response.body : ""));
}

}  // namespace retrace::console
