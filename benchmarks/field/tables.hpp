#pragma once

#include "field/campaign.hpp"

// Markdown.

namespace retrace::field {

/// One column for each campaign.
std::string overview_table(const std::vector<Campaign>& campaigns);

/// One row for each obstacle, over all repeats.
std::string obstacle_table(const Campaign& campaign);

}  // namespace retrace::field
