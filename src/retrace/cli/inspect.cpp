#include "retrace/cli/commands.hpp"

namespace retrace::cli {

void add_inspect(Parser& /*program*/) {}

}  // namespace retrace::cli
