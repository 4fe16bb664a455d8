#include "retrace/core/error.hpp"
#include "retrace/links/ros2/wire/node.hpp"

namespace retrace::ros2 {

std::unique_ptr<Node> open_node(const Options& /*options*/, const std::string& /*name*/) {
  throw InputError(
      "this program was built without ROS 2: install cyclonedds-dev, and build it again with "
      "-DRETRACE_CYCLONE=ON");
}

}  // namespace retrace::ros2
