#pragma once

#include <stdexcept>

namespace retrace {

/// Bad usage or input: exit status 2. The message is one line that names the file, the place in it
/// and the cause, as in "robot.yaml:3: limits.speed is -1; it must be from 0.01 to 50 m/s".
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The job ran and failed (no plan, never localized, a full disk): exit status 1.
class JobError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace retrace
