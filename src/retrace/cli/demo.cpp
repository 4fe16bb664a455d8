#include "retrace/cli/commands.hpp"

namespace retrace::cli {

void add_demo(Parser& /*program*/) {}

}  // namespace retrace::cli
