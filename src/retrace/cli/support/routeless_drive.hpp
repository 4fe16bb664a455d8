#pragma once

#include "retrace/cli/support/arguments.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/report/page.hpp"

// What `goto` and `explore` share.

namespace retrace::cli {

struct RoutelessArguments {
  std::optional<std::filesystem::path> map;
  SharedArguments shared;
};

void add_routeless_options(Parser& command, RoutelessArguments& arguments);

/// Serves the link with `driver`, and teaches the drive where --map asks for that.
report::Page drive_without_route(std::unique_ptr<Behaviour> driver, const Robot& robot,
                                 const NavigationOptions& options,
                                 const RoutelessArguments& arguments, std::string title);

}  // namespace retrace::cli
