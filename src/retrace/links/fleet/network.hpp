#pragma once

#include <atomic>
#include <chrono>
#include <filesystem>
#include <memory>
#include <vector>

#include "retrace/links/fleet/options.hpp"

// All that needs a library which a build may lack. All of it may wait, so none of it is for the
// thread of the steps.

namespace retrace::fleet {

/// Throws InputError in a build without them.
void require_network();

struct Publication {
  std::string topic;
  std::string payload;
  bool is_retained = false;
  bool is_confirmed = false;  ///< QoS 1
};

/// One attempt to reach a broker, and the connection that comes of it.
class Session {
 public:
  enum class Stage { opening, open, over };

  Session() = default;
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  virtual ~Session() = default;

  /// Sends and receives for about so long. It is `open` once its topics are subscribed.
  virtual std::vector<Publication> exchange(std::chrono::milliseconds time) = 0;
  virtual Stage stage() const = 0;
  /// Why it is over.
  virtual std::string fault() const = 0;
  virtual void publish(const Publication& publication) = 0;
  /// The network is behind with what has been published.
  virtual bool is_congested() = 0;
  /// Once what has been published is out. The broker then drops the will.
  virtual void close() = 0;
};

struct SessionRequest {
  std::string client;
  std::vector<std::string> topics;
  Publication will;
  unsigned attempt = 0;  ///< Since the last that was open
};

std::unique_ptr<Session> open_session(const Address& address, const Options& options,
                                      const SessionRequest& request);

/// By HTTP or HTTPS. `hash` is in hexadecimal, or empty. Throws JobError, which never quotes the
/// link.
void download(const std::string& link, const std::filesystem::path& file, const std::string& hash,
              const Options& options, const std::atomic<bool>& is_called_off);

}  // namespace retrace::fleet
