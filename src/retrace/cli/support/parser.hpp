#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace retrace::cli {

/// A command as the user gave it.
struct Invocation {
  struct Argument {
    std::string name;  ///< As in "--robot"; empty for a positional one
    std::string value;
    bool is_path = false;
  };

  std::string command;
  std::vector<Argument> arguments;
};

/// One command's arguments. It keeps CLI11, which is slow to compile, in a single file.
class Parser {
 public:
  explicit Parser(CLI::App& app) : app_(&app) {}

  Parser command(const std::string& name, const std::string& help);

  /// A name without dashes is positional. `Value` is a string, a path, a double or an int, an
  /// optional of one, or a vector of strings or paths.
  template <typename Value>
  void option(const std::string& name, Value& value, const std::string& help);
  template <typename Value>
  void required(const std::string& name, Value& value, const std::string& help);
  /// A path to write, refused where it exists: it may be someone's only recording.
  void new_file(const std::string& name, std::optional<std::filesystem::path>& value,
                const std::string& help);
  void flag(const std::string& name, bool& value, const std::string& help);

  /// Calls `action` once the command is parsed, and before it runs.
  void before_run(std::function<void(const Invocation&)> action);

  /// Returns the storage for the command's arguments, which `run` receives once they are parsed.
  /// `run` reports failure by throwing InputError or JobError.
  template <typename Arguments>
  Arguments& runs(void (*run)(const Arguments&)) {
    auto arguments = std::make_shared<Arguments>();
    on_run([arguments, run] { run(*arguments); });
    return *arguments;
  }

 private:
  void on_run(std::function<void()> action);

  CLI::App* app_;
};

const char* program_version();

/// Parses the command line, runs the chosen command and returns the exit status.
int run_program(int argc, const char* const* argv, void (*add_commands)(Parser&));

}  // namespace retrace::cli
