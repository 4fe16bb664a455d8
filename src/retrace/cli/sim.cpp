#include "retrace/cli/commands.hpp"

namespace retrace::cli {

void add_sim(Parser& /*program*/) {}

}  // namespace retrace::cli
