#include "retrace/formats/agenda_file.hpp"
#include "retrace/formats/goal_file.hpp"
#include "retrace/formats/history_file.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/ros/decode.hpp"
#include "retrace/formats/ros/encode.hpp"
#include "retrace/formats/text/times.hpp"
#include "support/refusal.hpp"
#include "support/scratch.hpp"

namespace retrace::testing {
namespace {

constexpr const char* kEveryKey = R"([
  {"do": "teach", "near": "a", "merge": true, "replace": true, "id": 4, "key": "k"},
  {"do": "repeat", "route": "r", "laps": 2, "if_blocked": "skip", "urgent": true, "deadline": "2027-01-31T22:00+01:00"},
  {"do": "repeat", "within": 9, "steps": ["a", 3, {"vertex": 2, "along": 0.5}, {"to": "b"}, {"cover": "spray"}, {"wait": 2}, {"face": 1.5},
    {"ask": "photo", "with": {"zoom": [2, true, "far"]}, "timeout": 5, "optional": true}]},
  {"do": "name", "name": "x", "at": "a", "facing": 1.5, "charger": true}, {"do": "name", "name": "x", "facing": "any"},
  {"do": "paint", "through": ["a", "b"], "tags": ["12", "b"], "gate": "", "one_way": false, "no_turning": true, "no_reversing": true, "no_leaving": true},
  {"do": "close", "through": ["a", "b"], "seconds": 4}, {"do": "close", "through": ["a", "b"], "until": 40},
  {"do": "rename", "name": "a", "to": "12 b"}, {"do": "grant", "gate": "door"}, {"do": "answer", "action": "1-2-3", "fault": "no"},
  {"do": "schedule", "name": "s", "route": "r", "every": 600, "from": "22:00", "until": "06:30", "days": ["mon", "sat"], "zone": "UTC"}])";

TEST(Goals, ReadTheSameFromJsonFromYamlAndFromWhatWasWritten) {
  const std::vector<Goal> goals = formats::parse_goals(kEveryKey);
  EXPECT_EQ(goals.at(1).until, 1801429200);
  EXPECT_EQ(goals.back().timetable, (Timetable{600, 1320, 390, 0b1000010, "UTC"}));
  const std::vector<Yaml> items = Yaml::parse(kEveryKey, "goals.yaml").items();
  for (std::size_t i = 0; i < goals.size(); ++i) {
    const std::string written = formats::goal_json(goals[i]).str();
    EXPECT_EQ(formats::parse_goals(written).at(0), goals[i]) << written;
    EXPECT_EQ(formats::read_goal(items.at(i)), goals[i]) << written;
  }
}

TEST(Goals, AMisspeltOneIsRefusedWithItsCause) {
  for (const auto& [goal, words] : std::vector<std::pair<std::string, std::string>>{
           {R"({"do": "repeat", "steps": [{"to": "a", "wait": 3}]})", "a step of its own"},
           {R"({"do": "repeat", "steps": [{"run": "rm"}]})", "must be a place"},
           {R"({"do": "repeat", "steps": []})", "must not be empty"},
           {R"({"do": "repeat", "route": ""})", "must not be empty"},
           {R"({"do": "repeat", "if_blocked": "ram"})", "reroute, wait, skip, fail"},
           {R"({"do": "close", "until": "2027-01-31T22:00"})", "with its zone"},
           {R"({"do": "close", "until": "2027-02-30T22:00Z"})", "with its zone"},
           {R"({"do": "schedule", "from": "24:10"})", "time of day"},
           {R"({"do": "here", "facing": 1})", "along or against"}}) {
    EXPECT_TRUE(refuses([&, text = goal] { formats::parse_goals(text); }, words)) << goal;
  }
  EXPECT_EQ(formats::parse_date_time("2027-01-31 15:30:00.25-0530"), 1801429200);
}

TEST(Agendas, ThatAreDamagedOrNewerAreRefused) {
  const std::string text =
      formats::format_agenda({.queue = {{.goal = {.id = 3}, .has_begun = true}}});
  EXPECT_EQ(formats::format_agenda(formats::parse_agenda(text)), text);
  for (std::size_t size = 0; size + 2 < text.size(); ++size)
    ASSERT_TRUE(refuses([&] { formats::parse_agenda(text.substr(0, size)); }, ""));
  EXPECT_TRUE(refuses([] { formats::parse_agenda(R"({"format": 2})"); }, "newer"));
}

TEST(Histories, GoOnAfterALineThatAKillCutShort) {
  const Scratch folder;
  const std::vector<Event> events{{.number = 1,
                                   .time = 1801429200,
                                   .kind = EventKind::stop,
                                   .what = "a \"box\", here",
                                   .place = "=dock",
                                   .spot = Spot{2, 0.5}},
                                  {.number = 2, .what = "next"}};
  formats::append_history(folder / "history", std::span(events).first(1));
  folder.write("history", folder.read("history") + R"({"number":2,"ti)");
  formats::append_history(folder / "history", events);
  EXPECT_EQ(formats::history_csv(formats::read_history(folder / "history")),
            "number,time,kind,goal,what,place,vertex,along,x,y\n"
            "1,2027-01-31T21:00:00Z,stop,,\"a \"\"box\"\", here\",\"'=dock\",2,0.50,0.00,0.00\n"
            "2,t = 0.0 s,goal,,\"next\",\"\",,,,\n");
}

TEST(BatteryStates, TellALevelOnlyWhereOneIsMeasured) {
  const auto read = [](double level) {
    return ros::decode_battery({ros::encode_battery({1, "base"}, level).bytes, ros::Encoding::cdr});
  };
  EXPECT_EQ(read(0.5), 0.5);
  EXPECT_EQ(read(NAN), std::nullopt);
  EXPECT_EQ(read(0), std::nullopt);
}

}  // namespace
}  // namespace retrace::testing
