#include "retrace/cli/commands.hpp"

namespace retrace::cli {

void add_localize(Parser& /*program*/) {}

}  // namespace retrace::cli
