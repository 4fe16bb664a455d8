#include "retrace/cli/support/parser.hpp"

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/error.hpp"

namespace retrace::cli {
namespace {

using Path = std::filesystem::path;

template <typename Value>
CLI::Option* bind(CLI::App& app, const std::string& name, Value& value, const std::string& help) {
  return app.add_option(name, value, help)->type_name("VALUE");
}

// CLI11 reads a path through a stream, which would end it at the first space.
template <typename Target>
CLI::Option* bind_path(CLI::App& app, const std::string& name, Target& target,
                       const std::string& help) {
  const auto assign = [&target](const std::string& text) { target = Path(text); };
  const auto check = [](const std::string& text) {
    return text.empty() ? "the path is empty" : "";
  };
  return app.add_option_function<std::string>(name, assign, help)->type_name("PATH")->check(check);
}

CLI::Option* bind(CLI::App& app, const std::string& name, Path& value, const std::string& help) {
  return bind_path(app, name, value, help);
}

CLI::Option* bind(CLI::App& app, const std::string& name, std::optional<Path>& value,
                  const std::string& help) {
  return bind_path(app, name, value, help);
}

CLI::Option* bind(CLI::App& app, const std::string& name, std::vector<Path>& value,
                  const std::string& help) {
  using Texts = std::vector<std::string>;
  const auto assign = [&value](const Texts& texts) { value.assign(texts.begin(), texts.end()); };
  return app.add_option_function<Texts>(name, assign, help)->type_name("PATH");
}

int fail(int status, const char* message) {
  tell_user(message);
  return status;
}

}  // namespace

Parser Parser::command(const std::string& name, const std::string& help) {
  app_->require_subcommand(1);
  CLI::App* command = app_->add_subcommand(name, help);
  command->require_subcommand(0, 1);
  return Parser(*command);
}

template <typename Value>
void Parser::option(const std::string& name, Value& value, const std::string& help) {
  cli::bind(*app_, name, value, help)->allow_extra_args(!name.starts_with('-') && requires {
    value.emplace_back();
  });
}

template <typename Value>
void Parser::required(const std::string& name, Value& value, const std::string& help) {
  option(name, value, help);
  app_->get_options().back()->required();
}

void Parser::new_file(const std::string& name, std::optional<Path>& value,
                      const std::string& help) {
  cli::bind(*app_, name, value, help)->check([](const std::string& path) {
    std::error_code unreadable;
    return std::filesystem::exists(path, unreadable) ? path + " exists, and is not overwritten"
                                                     : "";
  });
}

void Parser::flag(const std::string& name, bool& value, const std::string& help) {
  app_->add_flag(name, value, help);
}

void Parser::before_run(std::function<void(const Invocation&)> action) {
  app_->parse_complete_callback([app = app_, action = std::move(action)] {
    Invocation invocation{.command = app->get_name()};
    for (const CLI::Option* option : app->get_options()) {
      for (const std::string& value : option->results()) {
        invocation.arguments.push_back({.name = option->get_positional() ? "" : option->get_name(),
                                        .value = value,
                                        .is_path = option->get_type_name().starts_with("PATH")});
      }
    }
    action(invocation);
  });
}

void Parser::on_run(std::function<void()> action) { app_->callback(std::move(action)); }

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define RETRACE_ARGUMENT_TYPE(Value)                                            \
  template void Parser::option(const std::string&, Value&, const std::string&); \
  template void Parser::required(const std::string&, Value&, const std::string&);
// NOLINTEND(bugprone-macro-parentheses)
RETRACE_ARGUMENT_TYPE(std::string)
RETRACE_ARGUMENT_TYPE(Path)
RETRACE_ARGUMENT_TYPE(double)
RETRACE_ARGUMENT_TYPE(int)
RETRACE_ARGUMENT_TYPE(std::optional<std::string>)
RETRACE_ARGUMENT_TYPE(std::optional<Path>)
RETRACE_ARGUMENT_TYPE(std::optional<double>)
RETRACE_ARGUMENT_TYPE(std::optional<int>)
RETRACE_ARGUMENT_TYPE(std::vector<std::string>)
RETRACE_ARGUMENT_TYPE(std::vector<Path>)

const char* program_version() { return RETRACE_VERSION; }

int run_program(int argc, const char* const* argv, void (*add_commands)(Parser&)) {
  CLI::App app("Teach-and-repeat navigation for ground robots", "retrace");
  try {
    app.set_version_flag("--version", "retrace " RETRACE_VERSION);
    Parser parser(app);
    add_commands(parser);
    app.parse(argc, argv);
    return 0;
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    if (argc == 1) {
      fmt::print(stderr, "{}", app.help());
      return 2;
    }
    const std::string cause =
        app.get_subcommands().empty() ? fmt::format("unknown command {}", argv[1]) : error.what();
    return fail(2, fmt::format("{}; see --help", cause).c_str());
  } catch (const InputError& error) {
    return fail(2, error.what());
  } catch (const std::exception& error) {
    return fail(1, error.what());
  }
}

}  // namespace retrace::cli
