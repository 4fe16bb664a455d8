#include "retrace/cli/commands.hpp"

namespace retrace::cli {

void add_teach(Parser& /*program*/) {}

}  // namespace retrace::cli
