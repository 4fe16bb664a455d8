#pragma once

#include <string>
#include <string_view>

#include "retrace/navigation/agenda.hpp"

namespace retrace::formats {

inline constexpr int kAgendaFormatVersion = 1;

std::string format_agenda(const Agenda& agenda);
/// Throws InputError for a damaged or newer one.
Agenda parse_agenda(std::string_view text);

}  // namespace retrace::formats
