#include "retrace/cli/commands.hpp"

namespace retrace::cli {

void add_settings(Parser& /*program*/) {}

}  // namespace retrace::cli
