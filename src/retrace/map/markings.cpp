#include "retrace/map/markings.hpp"

namespace retrace {

const Rules& RuleMap::preceding(std::map<Spot, Rules>::const_iterator next) const {
  static const Rules kNone;
  return next == changes_.begin() ? kNone : std::prev(next)->second;
}

void RuleMap::change(Span span, const std::function<void(Rules&)>& edit) {
  if (!(span.from < span.to)) return;
  const auto last = changes_.try_emplace(span.to, after(span.to)).first;
  const auto first = changes_.try_emplace(span.from, after(span.from)).first;
  for (auto piece = first; piece != last; ++piece) edit(piece->second);
  for (auto piece = first, end = std::next(last); piece != end;) {
    piece = piece->second == preceding(piece) ? changes_.erase(piece) : std::next(piece);
  }
}

}  // namespace retrace
