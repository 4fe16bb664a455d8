#include "retrace/cli/commands.hpp"

namespace retrace::cli {

void add_plan(Parser& /*program*/) {}

}  // namespace retrace::cli
