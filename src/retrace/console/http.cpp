#include "retrace/console/http.hpp"

#include "retrace/console/json.hpp"

namespace retrace::console {

Response refusal(int status, std::string_view reason) {
  return {.status = status, .body = json_object().add("error", reason).str()};
}

}  // namespace retrace::console
