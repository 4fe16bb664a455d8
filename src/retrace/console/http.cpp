#include "retrace/console/http.hpp"

#include "retrace/console/json_writer.hpp"

namespace retrace::console {

Response refusal(int status, std::string_view reason) {
  return {.status = status, .body = JsonObject().text("error", reason).str()};
}

}  // namespace retrace::console
