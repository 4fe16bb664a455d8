#include "field/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <numeric>

namespace retrace::field {
namespace {

using sim::Encounter;
using sim::Result;

constexpr double kDegrees = 180 / kPi;

/// The measured values of one quantity.
class Values {
 public:
  template <typename Item, typename Read>
  Values(const std::vector<Item>& items, const Read& read) {
    for (const Item& item : items) {
      const auto value = static_cast<double>(std::invoke(read, item));
      if (!std::isnan(value)) values_.push_back(value);
    }
    std::sort(values_.begin(), values_.end());
  }

  double sum() const { return std::accumulate(values_.begin(), values_.end(), 0.0); }
  double mean() const { return sum() / static_cast<double>(values_.size()); }
  double sigma() const {
    const double middle = mean();
    return std::sqrt(Values(values_, [middle](double x) { return square(x - middle); }).mean());
  }
  double quantile(double share) const {
    if (values_.empty()) return sim::kUnmeasured;
    return values_[static_cast<std::size_t>(share * static_cast<double>(values_.size() - 1))];
  }
  double least() const { return quantile(0); }
  double most() const { return quantile(1); }

 private:
  std::vector<double> values_;
};

std::vector<std::pair<std::string, std::string>> overview_of(const Campaign& campaign) {
  const std::vector<Result>& repeats = campaign.repeats;
  std::vector<Result> drives = repeats;
  drives.push_back(campaign.clear);
  std::vector<Encounter> met;
  for (const Result& result : repeats) {
    met.insert(met.end(), result.encounters.begin(), result.encounters.end());
  }
  const auto ended = [&](sim::Outcome outcome) {
    return Values(repeats, [outcome](const Result& r) { return r.outcome == outcome; }).sum();
  };
  const Values beyond(met, &Encounter::beyond_extent);
  const Values free_lateral(repeats, [](const Result& r) { return r.free_rmse.lateral; });
  const Values detected_at(met, &Encounter::detected_at);
  const Values steps(campaign.step_seconds, [](double seconds) { return 1000 * seconds; });
  const double kilometres = Values(drives, &Result::distance).sum() / 1000;
  return {
      {"Route", fmt::format("{:.0f} m", campaign.route_length)},
      {"Arrived", fmt::format("{} of {}", ended(sim::Outcome::arrived), repeats.size())},
      {"Collisions", fmt::format("{}", ended(sim::Outcome::collided))},
      {"Obstacles passed",
       fmt::format("{} of {}", Values(met, &Encounter::passed).sum(), met.size())},
      {"Least clearance",
       fmt::format("{:.3f} m", Values(repeats, &Result::least_clearance).least())},
      {"Greatest deviation beyond the extent, mean ± σ",
       fmt::format("{:.3f} ± {:.3f} m", beyond.mean(), beyond.sigma())},
      {"Clear route: outcome", std::string(name_of(campaign.clear.outcome))},
      {"Clear route: lateral RMSE", fmt::format("{:.1f} cm", 100 * campaign.clear.rmse.lateral)},
      {"Clear route: heading RMSE", fmt::format("{:.2f}°", kDegrees * campaign.clear.rmse.heading)},
      {"Between obstacles: lateral RMSE, mean and worst",
       fmt::format("{:.1f} cm, {:.1f} cm", 100 * free_lateral.mean(), 100 * free_lateral.most())},
      {"Mean curvature, clear and with obstacles",
       fmt::format("{:.3f} /m, {:.3f} /m", campaign.clear.mean_curvature,
                   Values(repeats, &Result::mean_curvature).mean())},
      {"Detection recall",
       fmt::format("{:.0f} %", 100 * Values(repeats, &Result::detection_recall).mean())},
      {"Gap at first detection, median and least",
       fmt::format("{:.1f} m, {:.1f} m", detected_at.quantile(0.5), detected_at.least())},
      {"Stops", fmt::format("{} in {:.2f} km", Values(drives, &Result::stops).sum(), kilometres)},
      {"False stops",
       fmt::format("{:.1f} /km", Values(drives, &Result::false_stops).sum() / kilometres)},
      {"Processor time of a step, median and 99th percentile",
       fmt::format("{:.1f} ms, {:.1f} ms", steps.quantile(0.5), steps.quantile(0.99))},
      {"The simulator's own time for a step, mean",
       fmt::format("{:.2f} ms", (1000 * campaign.repeat_seconds - steps.sum()) /
                                    static_cast<double>(campaign.step_seconds.size()))},
      {"Map", fmt::format("{:.1f} MB/km", campaign.map_bytes / 1000 / campaign.route_length)}};
}

}  // namespace

std::string overview_table(const std::vector<Campaign>& campaigns) {
  std::vector<std::string> lines{"| Simulated |", "|---|"};
  for (const Campaign& campaign : campaigns) {
    lines[0] += fmt::format(" {} |", campaign.name);
    lines[1] += "---|";
    std::size_t row = 2;
    for (const auto& [label, value] : overview_of(campaign)) {
      if (row == lines.size()) lines.push_back(fmt::format("| {} |", label));
      lines[row++] += fmt::format(" {} |", value);
    }
  }
  std::string table;
  for (const std::string& line : lines) table += line + "\n";
  return table;
}

std::string obstacle_table(const Campaign& campaign) {
  std::string table =
      "| Along, m | Extent, m | Mean deviation, m | Least clearance, m | Lateral RMSE, m | "
      "Heading RMSE, ° | Latest detection, m |\n|---|---|---|---|---|---|---|\n";
  for (std::size_t i = 0; i < campaign.repeats.front().encounters.size(); ++i) {
    std::vector<Encounter> met;
    met.reserve(campaign.repeats.size());
    for (const Result& result : campaign.repeats) met.push_back(result.encounters[i]);
    table += fmt::format(
        "| {:.0f} | {:.2f} | {:.2f} | {:.2f} | {:.2f} | {:.1f} | {:.1f} |\n", met[0].progress,
        met[0].extent, Values(met, &Encounter::deviation).mean(),
        Values(met, &Encounter::clearance).least(),
        Values(met, [](const Encounter& e) { return e.rmse.lateral; }).mean(),
        Values(met, [](const Encounter& e) { return e.rmse.heading; }).mean() * kDegrees,
        Values(met, &Encounter::detected_at).least());
  }
  return table;
}

}  // namespace retrace::field
