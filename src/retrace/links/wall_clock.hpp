#pragma once

#include "retrace/links/link.hpp"

namespace retrace::links {

/// Gives the computer's date to observations that bring none. It does so once, and again only when
/// either clock has been set, so the site's clock keeps pace with `t` in a simulation too.
std::unique_ptr<Link> with_wall_clock(std::unique_ptr<Link> link);

}  // namespace retrace::links
