#include "retrace/cli/commands.hpp"

namespace retrace::cli {

void add_repeat(Parser& /*program*/) {}

}  // namespace retrace::cli
