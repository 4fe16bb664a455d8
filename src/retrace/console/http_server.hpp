#pragma once

#include <memory>

#include "retrace/console/access.hpp"
#include "retrace/console/http_wire.hpp"

namespace retrace::console {

/// Serves on threads of its own for as long as it lives. Only requests that `access` admits and
/// that keep to the limits reach the handler, which is called from many threads at once.
class HttpServer {
 public:
  using Handler = std::function<Response(const Request&)>;

  /// Port 0 takes any that is free. Pages may show images from `image_origin`, unless it is empty,
  /// and load nothing else from elsewhere. Throws InputError where it cannot listen.
  HttpServer(const Access& access, int port, const std::string& image_origin, Handler handler);
  ~HttpServer();

  int port() const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace retrace::console
