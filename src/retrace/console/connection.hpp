#pragma once

#include <sys/types.h>

#include <chrono>
#include <list>
#include <mutex>
#include <string>

namespace retrace::console {

/// The open connections. However many clients hang, there is room for one that says stop.
class Connections {
 public:
  static constexpr std::size_t kMostRequests = 48;
  static constexpr std::size_t kMostStreams = 20;
  /// A browser opens six connections to a server, and one must stay free for commands.
  static constexpr std::size_t kMostStreamsPerClient = 5;

  /// Hangs up on the oldest request where there are too many.
  void add(int socket);
  void remove(int socket);
  /// Lets a connection stay for as long as it is read. False where there is no room.
  bool make_stream(int socket, const std::string& client);
  /// Also on those that are added later.
  void hang_up_all();

 private:
  struct Open {
    int socket = -1;
    std::string streams_to;  ///< The client's address, for a stream
  };

  std::mutex mutex_;
  std::list<Open> open_;  ///< Oldest first
  bool is_closing_ = false;
};

/// One client's socket, from which only so much is read, and only for so long.
class Connection {
 public:
  /// Takes over the socket.
  Connection(int socket, std::size_t most_bytes, Connections& connections);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  /// Both return the bytes moved, or -1.
  ssize_t read(char* bytes, std::size_t size);
  ssize_t write(const char* bytes, std::size_t size) const;

  int socket() const { return socket_; }

 private:
  using Clock = std::chrono::steady_clock;

  bool wait_for(short event, Clock::time_point deadline) const;

  int socket_;
  std::size_t bytes_left_;
  Clock::time_point request_deadline_;
  Connections& connections_;
};

}  // namespace retrace::console
