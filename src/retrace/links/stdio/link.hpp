#pragma once

#include "retrace/formats/notify.hpp"
#include "retrace/links/link.hpp"

namespace retrace::links {

/// File descriptors, because a read from a C++ stream cannot be woken by a signal.
struct StdioStreams {
  int input = 0;
  int output = 1;
};

/// One input for each line, until the input ends or the output is closed. `notify` may be empty.
std::unique_ptr<Link> open_stdio_link(Drive drive, Notify notify = {}, StdioStreams streams = {});

}  // namespace retrace::links
