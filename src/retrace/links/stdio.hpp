#pragma once

#include <functional>

#include "retrace/formats/notify.hpp"
#include "retrace/navigation/navigator.hpp"

namespace retrace {

/// File descriptors, because a read from a C++ stream cannot be woken by a signal.
struct StdioStreams {
  int input = 0;
  int output = 1;
};

enum class LinkEnd { end_of_input, output_closed, signal };

/// Called for each usable line, after its answer has been sent.
using OnStep = std::function<void(const Observation&, const Command&)>;

/// Answers each line of input with one command, until the input ends, the output is closed, or
/// SIGINT or SIGTERM arrives. The caller then calls `navigator.finish()`. The callbacks may be
/// empty.
LinkEnd serve_stdio(Navigator& navigator, Drive drive, const OnStep& on_step,
                    const Notify& notify = {}, StdioStreams streams = {});

}  // namespace retrace
