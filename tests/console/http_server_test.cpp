#include "retrace/console/http_server.hpp"

#include <atomic>
#include <list>

#include "console/client.hpp"
#include "retrace/console/connection.hpp"
#include "support/refusal.hpp"

namespace retrace::console {
namespace {

using testing::ask;
using testing::Client;
using testing::get;
using testing::post;
using testing::status_of;

class Http : public ::testing::Test {
 protected:
  Response echo(const Request& request) {
    ++handled;
    if (request.path != "/api/stream") return {.body = "echo " + request.body};
    return {.events = [] { return std::string("tick"); }};
  }
  int status(std::string_view bytes) const { return status_of(ask(server.port(), bytes)); }

  std::atomic<int> handled = 0;
  HttpServer server{Access({}), 0, "", [this](const Request& request) { return echo(request); }};
};

TEST_F(Http, AnswersWithHeadersThatKeepThePageToItself) {
  const std::string answer = ask(server.port(), post("/api/echo", "{}"));
  EXPECT_EQ(status_of(answer), 200);
  EXPECT_TRUE(answer.ends_with("echo {}"));
  for (const char* words : {"default-src 'none'", "frame-ancestors 'none'", "nosniff"}) {
    EXPECT_NE(answer.find(words), std::string::npos) << words;
  }
  EXPECT_EQ(answer.find("Access-Control"), std::string::npos);
}

TEST_F(Http, TakesAPostWithNoBodyAtAll) {
  EXPECT_EQ(status("POST /api/stop HTTP/1.1\r\nHost: localhost\r\n\r\n"), 200);
}

TEST_F(Http, KeepsRefusedRequestsFromTheHandler) {
  EXPECT_EQ(status("GET / HTTP/1.1\r\nHost: other.example\r\n\r\n"), 403);
  EXPECT_EQ(status(get("/", "Host: other.example\r\n")), 403);
  EXPECT_EQ(status(post("/api/echo", "{}", "Origin: http://other.example\r\n")), 403);
  EXPECT_EQ(status("POST /api/echo HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/plain\r\n"
                   "Content-Length: 2\r\n\r\n{}"),
            415);
  EXPECT_EQ(status("not a request\r\n\r\n"), 400);
  EXPECT_EQ(handled, 0);
}

TEST_F(Http, NeverReadsARefusedBodyAsARequest) {
  const std::string answer =
      ask(server.port(), post("/api/echo", post("/api/echo", "{}"), "Origin: null\r\n"));
  EXPECT_EQ(status_of(answer), 403);
  EXPECT_EQ(handled, 0);
}

TEST_F(Http, LimitsEveryPartOfARequest) {
  EXPECT_EQ(status(post("/api/echo", std::string(kMostBodyBytes + 1, ' '))), 413);
  EXPECT_EQ(status(post("/api/echo", "{}", "Transfer-Encoding: chunked\r\n")), 411);
  EXPECT_EQ(status(post("/api/echo", "{}", "Content-Encoding: gzip\r\n")), 411);
  EXPECT_EQ(status(get("/" + std::string(5000, 'a'))), 414);
  std::string headers;
  while (headers.size() < kMostHeadBytes + kMostBodyBytes) headers += "Filler: some words\r\n";
  EXPECT_EQ(status(get("/", headers)), 400);
  EXPECT_EQ(handled, 0);
  EXPECT_EQ(status(post("/api/echo", std::string(kMostBodyBytes, ' '))), 200);
  EXPECT_EQ(status(get("/", "Range: bytes=0-1\r\n")), 200);
}

TEST_F(Http, AnswersWhileManyClientsHang) {
  std::list<Client> hanging;
  for (std::size_t i = 0; i < 2 * Connections::kMostRequests; ++i) {
    hanging.emplace_back(server.port()).send("POST /api/echo HTTP/1.1\r\nHo");
  }
  // The server's threads start in any order, so one of those may yet push a new request out.
  EXPECT_TRUE(testing::eventually([&] { return status(post("/api/stop", "{}")) == 200; }));
  EXPECT_EQ(handled, 1);
}

TEST_F(Http, LimitsStreamsAndFreesThoseThatEnd) {
  std::list<Client> streams;
  for (std::size_t i = 0; i < Connections::kMostStreamsPerClient; ++i) {
    streams.emplace_back(server.port()).send(get("/api/stream"));
    ASSERT_EQ(status_of(streams.back().read("data: tick\n\ndata: tick\n\n")), 200);
  }
  const auto open_another = [&] {
    const Client client(server.port());
    client.send(get("/api/stream"));
    return status_of(client.read("\r\n\r\n"));
  };
  EXPECT_EQ(open_another(), 503);
  EXPECT_EQ(status(post("/api/stop", "{}")), 200);
  streams.pop_front();
  EXPECT_TRUE(testing::eventually([&] { return open_another() == 200; }));
}

TEST_F(Http, DoesNotShareItsPort) {
  EXPECT_TRUE(testing::refuses([&] { const HttpServer second(Access({}), server.port(), "", {}); },
                               "already in use"));
}

TEST(HttpEnd, ComesAlthoughClientsStay) {
  std::optional<HttpServer> server(std::in_place, Access({}), 0, "", [](const Request&) {
    return Response{.events = [] { return std::string(1 << 20, 'x'); }};
  });
  const Client silent(server->port());
  const Client stuck(server->port());
  stuck.send(get("/api/stream"));
  ASSERT_EQ(status_of(stuck.read("data: ")), 200);
  server.reset();
  EXPECT_EQ(silent.read(), "");
}

}  // namespace
}  // namespace retrace::console
