#pragma once

#include <span>

#include "retrace/formats/bags/survey.hpp"
#include "retrace/links/ros2/wire/node.hpp"

// What a robot's topics say about how to set Retrace up for it.

namespace retrace::ros2 {

/// The namespaces that each hold a robot, with their leading slash. Empty where the root holds one.
std::vector<std::string> robots_namespaces(std::span<const Endpoint> endpoints);

/// Changes only what does not work as it is given, and only where there is one clear choice.
Options proposed_options(Options given, std::span<const Endpoint> endpoints,
                         const formats::Survey& heard);

/// A topic or a type that shows that the robot steers as a car, though it may take a Twist. Empty
/// where there is none.
std::string sign_of_a_car(std::span<const Endpoint> endpoints, const Options& options);

}  // namespace retrace::ros2
