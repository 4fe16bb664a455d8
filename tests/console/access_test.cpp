#include "retrace/console/access.hpp"

#include "retrace/core/checked.hpp"
#include "support/refusal.hpp"

// Nothing here opens a socket.

namespace retrace::console {
namespace {

constexpr const char* kToken = "correct-horse-battery";

int verdict(const Access& access, std::map<std::string, std::string> headers,
            const std::string& path = "/api/state") {
  return access.refuse({.method = "GET", .path = path, .headers = std::move(headers)})
      .value_or(Response{})
      .status;
}

TEST(Access, ListensOnLoopbackWithNoTokenByDefault) {
  const Access access({});
  EXPECT_EQ(access.url(8080), "http://127.0.0.1:8080/");
  EXPECT_FALSE(access.token());
  EXPECT_EQ(Access({.address = "::1"}).url(80), "http://[::1]:80/");
}

TEST(Access, MakesUpATokenWhereOthersCouldConnect) {
  for (const char* address : {"0.0.0.0", "::", "192.0.2.7"}) {
    const Access access({.address = address});
    ASSERT_TRUE(access.token()) << address;
    EXPECT_EQ(checked(access.token()).size(), 32U);
    EXPECT_NE(access.token(), Access({.address = address}).token());
    EXPECT_TRUE(access.url(80).ends_with("/#token=" + checked(access.token())));
    EXPECT_EQ(verdict(access, {{"host", "localhost"}}), 401);
  }
  EXPECT_TRUE(Access({.hosts = {"behind-a-proxy.example"}}).token());
}

TEST(Access, LetsAWatcherReadAndStopAndNoMore) {
  const std::string watch = "only-for-watching-it";
  const Access access({.token = kToken, .watch_token = watch});
  const auto request = [&](const char* method, const char* path) {
    return Request{.method = method,
                   .path = path,
                   .headers = {{"host", "localhost"}, {"authorization", "Bearer " + watch}}};
  };
  EXPECT_FALSE(access.refuse(request("GET", "/api/state")));
  EXPECT_FALSE(access.refuse(request("POST", "/api/stop")));
  EXPECT_FALSE(access.may_command(request("GET", "/api/setup")));
  for (const char* path : {"/api/release", "/api/goals", "/api/drive", "/api/simulator/drop"})
    EXPECT_EQ(checked(access.refuse(request("POST", path))).status, 403) << path;
  EXPECT_TRUE(Access({.watch_token = watch}).token()) << "or everyone could command";
  EXPECT_TRUE(
      testing::refuses([] { Access({.token = kToken, .watch_token = kToken}); }, "must differ"));
}

TEST(Access, WantsTheWholeTokenForTheApiButNotForThePage) {
  const Access access({.token = kToken});
  const auto offer = [&](const std::string& token) {
    return verdict(access, {{"host", "localhost"}, {"authorization", "Bearer " + token}});
  };
  EXPECT_EQ(offer(kToken), 200);
  EXPECT_EQ(offer(""), 401);
  EXPECT_EQ(offer("correct-horse"), 401);
  EXPECT_EQ(offer("correct-horse-batterz"), 401);
  EXPECT_EQ(offer(std::string(kToken) + "Bearer " + kToken), 401);
  EXPECT_EQ(verdict(access, {{"host", "localhost"}}, "/"), 200);
}

TEST(Access, RefusesAWeakTokenOrANameForAnAddress) {
  EXPECT_TRUE(testing::refuses([] { Access({.token = "short"}); }, "from 16 to 256"));
  EXPECT_TRUE(testing::refuses([] { Access({.token = "long enough, but spaced"}); }, "letters"));
  EXPECT_TRUE(testing::refuses([] { Access({.address = "robot"}); }, "must be numeric"));
}

TEST(Access, KnowsItsOwnHostNamesOnly) {
  const Access local({});
  for (const char* host : {"localhost", "LocalHost:9000", "127.0.0.1:8080", "[::1]:80", "[::1]"}) {
    EXPECT_EQ(verdict(local, {{"host", host}}), 200) << host;
  }
  for (const char* host : {"", "other.example", "localhost.other.example", "192.0.2.7",
                           "127.0.0.1.other.example:80", "localhost, other.example"}) {
    EXPECT_EQ(verdict(local, {{"host", host}}, "/"), 403) << host;
  }
  EXPECT_EQ(verdict(local, {}), 403);

  const Access open({.address = "0.0.0.0", .hosts = {"Rover.Example"}});
  EXPECT_EQ(verdict(open, {{"host", "rover.example:8080"}}, "/"), 200);
  EXPECT_EQ(verdict(open, {{"host", "192.0.2.7:8080"}}, "/"), 200);
  EXPECT_EQ(verdict(open, {{"host", "other.example:8080"}}, "/"), 403);
}

TEST(Access, RefusesOtherSitesPages) {
  const Access access({});
  const auto with = [&](const char* name, const char* value) {
    return verdict(access, {{"host", "localhost:8080"}, {name, value}});
  };
  EXPECT_EQ(with("origin", "http://localhost:8080"), 200);
  for (const char* origin : {"http://other.example", "http://localhost:8081", "null", ""}) {
    EXPECT_EQ(with("origin", origin), 403) << origin;
  }
  EXPECT_EQ(with("sec-fetch-site", "same-origin"), 200);
  EXPECT_EQ(with("sec-fetch-site", "same-site"), 403);
  EXPECT_EQ(with("sec-fetch-site", "cross-site"), 403);
}

}  // namespace
}  // namespace retrace::console
