#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "retrace/core/goal.hpp"

namespace retrace::formats {

/// For each kind of goal in order, the keys that it takes beside "do", "id" and "key". The first
/// holds its targets.
inline constexpr std::array<std::array<std::string_view, 12>, kGoalKinds> kGoalKeys{{
    {"near", "merge", "replace"},
    {"to", "laps", "route", "steps", "if_blocked", "urgent", "deadline", "within"},
    {"", "seconds", "urgent", "deadline", "within"},
    {},
    {"near", "off"},
    {},
    {},
    {},
    {"", "goal"},
    {"at", "facing"},
    {"at", "name", "facing", "charger"},
    {"", "name"},
    {"through", "left", "right", "speed", "tags", "gate", "one_way", "no_turning", "no_reversing",
     "no_leaving"},
    {"", "speed", "turn_rate"},
    {"", "urgent", "deadline", "within"},
    {"through", "until", "seconds"},
    {"through"},
    {"through"},
    {},
    {"", "name", "to"},
    {},
    {"", "name", "steps"},
    {"", "name"},
    {"", "name", "route", "laps", "every", "from", "until", "days", "zone", "if_blocked", "urgent",
     "within"},
    {"", "name"},
    {"", "gate"},
    {"", "action", "fault"},
    {},
}};

inline std::string_view key_of_targets(GoalKind kind) {
  return kGoalKeys.at(static_cast<std::size_t>(kind)).front();
}
inline bool takes_key(GoalKind kind, std::string_view key) {
  return key == "id" || key == "key" ||
         (!key.empty() &&
          std::ranges::count(kGoalKeys.at(static_cast<std::size_t>(kind)), key) > 0);
}

inline constexpr std::array<std::string_view, 4> kIfBlockedWords{"reroute", "wait", "skip", "fail"};
inline constexpr std::array<std::string_view, 7> kDayWords{"sun", "mon", "tue", "wed",
                                                           "thu", "fri", "sat"};
inline constexpr std::array<std::string_view, 5> kStepWords{"to", "cover", "wait", "face", "ask"};

inline constexpr std::array<std::pair<std::string_view, std::optional<bool> Goal::*>, 4>
    kRuleSwitches{{{"one_way", &Goal::one_way},
                   {"no_turning", &Goal::no_turning},
                   {"no_reversing", &Goal::no_reversing},
                   {"no_leaving", &Goal::no_leaving}}};
inline constexpr std::array<std::pair<std::string_view, bool Goal::*>, 5> kGoalSwitches{
    {{"merge", &Goal::merges},
     {"replace", &Goal::replaces},
     {"off", &Goal::calls_off},
     {"urgent", &Goal::is_urgent},
     {"charger", &Goal::is_charger}}};
inline constexpr std::array<std::pair<std::string_view, std::string Goal::*>, 6> kGoalTexts{
    {{"name", &Goal::name},
     {"key", &Goal::key},
     {"route", &Goal::route},
     {"to", &Goal::new_name},
     {"action", &Goal::action},
     {"fault", &Goal::fault}}};
inline constexpr std::array<std::pair<std::string_view, std::optional<double> Goal::*>, 4>
    kGoalNumbers{{{"left", &Goal::left},
                  {"right", &Goal::right},
                  {"speed", &Goal::speed},
                  {"within", &Goal::within}}};

}  // namespace retrace::formats
