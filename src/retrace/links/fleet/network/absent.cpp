#include "retrace/core/error.hpp"
#include "retrace/links/fleet/network.hpp"

namespace retrace::fleet {

void require_network() {
  throw InputError(
      "this Retrace was built without what a fleet needs: libmosquitto-dev, libcurl4-openssl-dev "
      "and libssl-dev");
}

std::unique_ptr<Session> open_session(const Address& /*address*/, const Options& /*options*/,
                                      const SessionRequest& /*request*/) {
  require_network();
  return nullptr;
}

void download(const std::string& /*link*/, const std::filesystem::path& /*file*/,
              const std::string& /*hash*/, const Options& /*options*/,
              const std::atomic<bool>& /*is_called_off*/) {
  require_network();
}

}  // namespace retrace::fleet
