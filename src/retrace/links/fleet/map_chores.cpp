#include "retrace/links/fleet/map_chores.hpp"

#include <utility>

#include "retrace/formats/fleet/messages.hpp"

namespace retrace::fleet {

void MapChores::attend(const Commission& commission, FleetNews& news) {
  const auto open_action = [&commission](const auto& is_it) {
    const auto found = std::ranges::find_if(commission.actions, [&](const ActionState& state) {
      return state.scope == ActionScope::instant && !state.has_ended() && is_it(state);
    });
    return found != commission.actions.end() ? &found->action : nullptr;
  };
  std::erase_if(links_, [&](const auto& link) {
    return open_action([&](const ActionState& state) { return state.action.id == link.first; }) ==
           nullptr;
  });
  for (FleetMessage& message : news.messages) {
    for (FleetAction& action : message.instant_actions) {
      if (!action.link.empty()) links_.emplace(action.id, std::exchange(action.link, ""));
    }
  }

  if (work_.valid() && work_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
    try {
      work_.get();
      outcome_ = "";
    } catch (const std::exception& error) {
      outcome_ = error.what();
    }
  }
  if (outcome_) {
    news.outcomes[std::exchange(action_, "")] = *outcome_;
    outcome_.reset();
  } else if (action_.empty()) {
    const FleetAction* next = open_action([](const ActionState& state) {
      const Deed deed = deed_of(state.action);
      return state.stage == ActionStage::running && deed >= Deed::download_map &&
             deed <= Deed::delete_map;
    });
    if (next != nullptr) begin(*next, news);
  }
}

void MapChores::begin(const FleetAction& action, FleetNews& news) {
  action_ = action.id;
  const MapEdition named{action.text("mapId"), action.text("mapVersion")};
  const std::optional<MapEdition> held = shelf_.find(named.id, named.version);
  const Deed deed = deed_of(action);
  if (named.id.empty() || named.version.empty() ||
      std::max(named.id.size(), named.version.size()) > formats::kFleetIdBytes) {
    outcome_ = "it needs a mapId and a mapVersion";
  } else if (deed == Deed::download_map && !links_.contains(action.id)) {
    outcome_ = "it has no mapDownloadLink, or a restart has cut it short";
  } else if (deed == Deed::download_map) {
    work_ = std::async(std::launch::async,
                       [this, named, link = links_[action.id], hash = action.text("mapHash")] {
                         shelf_.fetch(named, link, hash, options_, is_called_off_);
                       });
  } else if (!held) {
    outcome_ = "the robot does not have that version of that map";
  } else if (deed == Deed::delete_map) {
    work_ = std::async(std::launch::async, [this, map = *held] { shelf_.remove(map); });
  } else if (*held == shelf_.enabled()) {
    outcome_ = "";
  } else {
    news.next_map = held;
  }
}

void MapChores::end_switch(std::string fault) { outcome_ = std::move(fault); }

}  // namespace retrace::fleet
