#pragma once

#include <gtest/gtest.h>

#include <string_view>

#include "retrace/core/error.hpp"

namespace retrace::testing {

/// Succeeds where `action` throws an InputError whose message contains `words`.
template <typename Action>
::testing::AssertionResult refuses(const Action& action, std::string_view words) {
  try {
    action();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find(words) != std::string_view::npos) {
      return ::testing::AssertionSuccess();
    }
    return ::testing::AssertionFailure() << "refused with: " << error.what();
  }
  return ::testing::AssertionFailure() << "accepted";
}

}  // namespace retrace::testing
