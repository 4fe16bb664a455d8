#include "retrace/vision/selection.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace retrace::vision {
namespace {

constexpr std::size_t kWords = 256;
constexpr std::size_t kVerticesInGroup = 4;

/// Every bag shares its mean with every other, which would drown what tells them apart.
double centred_product(std::span<const std::uint8_t> a, std::span<const std::uint8_t> b) {
  if (a.size() != b.size() || a.empty()) return 0;
  const double sums =
      1.0 * std::accumulate(a.begin(), a.end(), 0) * std::accumulate(b.begin(), b.end(), 0);
  return std::inner_product(a.begin(), a.end(), b.begin(), 0) -
         sums / static_cast<double>(a.size());
}

}  // namespace

std::vector<std::uint8_t> bag_of_words(std::span<const Landmark> landmarks,
                                       std::span<const Landmark> taught) {
  // One word that a texture has everywhere must not outweigh all the others.
  constexpr int kMostOfOneWord = 4;
  // The live run has lasting features only now and then. A view keeps them last.
  taught = {taught.begin(),
            std::ranges::find(taught, Channel::lasting,
                              [](const Landmark& landmark) { return landmark.look.channel; })};
  const std::size_t words = std::min(kWords, taught.size());
  std::vector<std::uint8_t> bag(words);
  for (const Landmark& landmark : landmarks) {
    std::size_t nearest = words;
    int least = 256;
    for (std::size_t word = 0; word < words; ++word) {
      const int difference = distance(landmark.look, taught[word * taught.size() / words].look);
      if (difference < least) nearest = word;
      least = std::min(least, difference);
    }
    if (nearest < words && bag[nearest] < kMostOfOneWord) ++bag[nearest];
  }
  return bag;
}

double likeness(std::span<const std::uint8_t> a, std::span<const std::uint8_t> b) {
  return centred_product(a, b) / std::sqrt(centred_product(a, a) * centred_product(b, b) + 1e-9);
}

void ExperienceSelector::add(const PoseGraph& graph, VertexId vertex,
                             std::span<const std::uint8_t> live) {
  if (recent_.size() == kVerticesInGroup) recent_.pop_front();
  std::map<RunId, Products>& runs = recent_.emplace_back();
  const double own = centred_product(live, live);
  for (const ExperienceId id : graph.experiences_at(vertex)) {
    const Experience& experience = graph.experiences().at(id);
    runs[experience.run] = {.both = centred_product(live, experience.words),
                            .live = own,
                            .stored = centred_product(experience.words, experience.words)};
  }
}

std::vector<ExperienceId> ExperienceSelector::choose(const PoseGraph& graph, VertexId vertex,
                                                     std::size_t count) const {
  std::vector<std::pair<double, ExperienceId>> ranked;
  for (const ExperienceId id : graph.experiences_at(vertex)) {
    const RunId run = graph.experiences().at(id).run;
    Products sum;
    for (const std::map<RunId, Products>& runs : recent_) {
      const auto found = runs.find(run);
      if (found == runs.end()) continue;
      sum = {sum.both + found->second.both, sum.live + found->second.live,
             sum.stored + found->second.stored};
    }
    ranked.emplace_back(-sum.both / std::sqrt(sum.live * sum.stored + 1e-9), id);
  }
  count = std::min(count, ranked.size());
  std::partial_sort(ranked.begin(), ranked.begin() + static_cast<std::ptrdiff_t>(count),
                    ranked.end());
  std::vector<ExperienceId> chosen(count);
  for (std::size_t i = 0; i < count; ++i) chosen[i] = ranked[i].second;
  return chosen;
}

}  // namespace retrace::vision
