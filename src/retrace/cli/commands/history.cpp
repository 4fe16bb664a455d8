#include <fmt/core.h>

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/formats/history_file.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/times.hpp"
#include "retrace/map/calendar.hpp"

namespace retrace::cli {
namespace {

struct HistoryArguments {
  std::filesystem::path state;
  std::optional<std::string> since;
  bool json = false;
  bool csv = false;
};

void run_history(const HistoryArguments& arguments) {
  if (arguments.json && arguments.csv) formats::refuse("give --json or --csv, and not both");
  if (!is_directory(arguments.state))
    formats::refuse("{}: no such folder; give that of --state", arguments.state.string());
  std::vector<Event> events = formats::read_history(arguments.state / WorkFiles::kHistory);
  if (arguments.since) {
    std::erase_if(events, [since = formats::parse_date_time(*arguments.since)](const Event& event) {
      return event.time < since;
    });
  }
  if (arguments.csv) return print_result(formats::history_csv(events));
  if (arguments.json)
    return print_result(
        formats::indented_json(formats::json_list(events, formats::event_json).text) + '\n');
  std::string text;
  for (const Event& event : events) {
    text += formats::printable(fmt::format("{}  {:<12}  {}{}", map::time_in_words(event.time),
                                           name_of(event.kind), event.what,
                                           event.spot ? " (" + event.place + ")" : "")) +
            '\n';
  }
  print_result(text);
}

}  // namespace

void add_history(Parser& program) {
  Parser command =
      program.command("history", "List a robot's goals, stops, detours and interventions");
  HistoryArguments& arguments = command.runs(run_history);
  command.required("state", arguments.state, "The robot's folder of --state");
  command.option("--since", arguments.since, "Only from this time on, as 2027-01-31T22:00+01:00");
  command.flag("--json", arguments.json, "Print it as JSON");
  command.flag("--csv", arguments.csv, "Print it as CSV");
}

}  // namespace retrace::cli
