#include "retrace/cli/commands.hpp"

namespace retrace::cli {

void add_map(Parser& /*program*/) {}

}  // namespace retrace::cli
