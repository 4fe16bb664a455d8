#include "retrace/cli/commands.hpp"

namespace retrace::cli {

void add_follow(Parser& /*program*/) {}

}  // namespace retrace::cli
