#include <fmt/core.h>

#include <complex>
#include <fstream>

#include "common/stopwatch.hpp"
#include "retrace/formats/images/photo.hpp"
#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/vision/localizer.hpp"
#include "stereo/studies.hpp"

namespace retrace::bench {
namespace {

using Pixel = std::complex<double>;

struct PhotoMatch {
  Pixel from;
  Pixel to;
  double tolerance = 0;
};

/// With the product's features and matcher. A photo has no depth, so each is given the same.
vision::StereoFrame frame_of_photo(const Image& photo) {
  std::vector<vision::Feature> features =
      vision::find_lasting_features(photo, VisionOptions{}.lasting_features);
  for (vision::Feature& feature : features) feature.disparity = 1;
  return {{.camera = {.fx = 500, .fy = 500, .baseline = 0.1}, .left = photo}, {}, features};
}

/// What stands in for a pose: a shift, with a slight turn and a slight change of scale.
struct TwoViews {
  Pixel factor = 1;
  Pixel shift;
  std::vector<double> agreeing;  ///< The horizontal shift of each match that it explains
  std::size_t needed = 0;

  Pixel operator()(Pixel from) const { return factor * from + shift; }
  bool holds() const { return agreeing.size() >= needed; }
};

/// Tries every two matches, for the views that explain the most.
TwoViews best_views(const std::vector<PhotoMatch>& matches) {
  TwoViews best;
  TwoViews views;
  for (auto a = matches.begin(); a != matches.end(); ++a) {
    for (auto b = matches.begin(); b != a; ++b) {
      const Pixel factor = (a->to - b->to) / (a->from - b->from);
      if (!(factor.real() > 0.8 && factor.real() < 1.25 && std::abs(factor.imag()) < 0.1)) continue;
      views = {factor, a->to - factor * a->from};
      for (const PhotoMatch& match : matches) {
        if (std::norm(views(match.from) - match.to) < square(match.tolerance))
          views.agreeing.push_back((match.to - match.from).real());
      }
      if (views.agreeing.size() > best.agreeing.size()) best = views;
    }
  }
  return best;
}

/// As the localizer does it: first anywhere, and then about where that has put each landmark.
TwoViews match_photos(const vision::StereoFrame& taught, const vision::StereoFrame& live,
                      const std::optional<TwoViews>& prior = std::nullopt) {
  std::vector<Landmark> landmarks;
  for (vision::Feature feature : taught.features()) {
    const Pixel expected = prior.value_or(TwoViews{})({feature.u, feature.v});
    feature.u = static_cast<float>(expected.real());
    feature.v = static_cast<float>(expected.imag());
    landmarks.push_back(taught.landmark_of(feature));
  }
  vision::Matcher matcher(live, prior ? std::optional(UncertainPose{}) : std::nullopt);
  matcher.add({.landmarks = landmarks});
  std::vector<PhotoMatch> matches;
  for (const vision::LandmarkMatch& match : matcher.matches()) {
    const vision::Feature& from = taught.features()[match.landmark];
    const vision::Feature& to = live.features()[match.feature];
    matches.push_back({{from.u, from.v}, {to.u, to.v}, vision::kAgreementRadius * to.sigma});
  }
  TwoViews views = best_views(matches);
  double beside = 0;
  for (const PhotoMatch& match : matches) {
    for (const double decoy : vision::kDecoys) {
      if (std::abs(views(match.from) + decoy * match.tolerance - match.to) < match.tolerance)
        beside += 1.0 / vision::kDecoys.size();
    }
  }
  views.needed =
      prior ? vision::needed_to_confirm(matcher, beside, {}) : vision::proof_of_place({});
  return views;
}

void match_all(const std::vector<PhotoPlace>& places) {
  std::vector<vision::StereoFrame> lives;
  lives.reserve(places.size());
  for (const PhotoPlace& place : places) lives.push_back(frame_of_photo(place.snow));
  int found = 0;
  int taken_wrongly = 0;
  std::size_t most_wrong = 0;
  for (std::size_t i = 0; i < places.size(); ++i) {
    const vision::StereoFrame taught = frame_of_photo(places[i].leaf);
    for (std::size_t j = 0; j < places.size(); ++j) {
      if (j == i) continue;
      const TwoViews wrong = match_photos(taught, lives[j]);
      most_wrong = std::max(most_wrong, wrong.agreeing.size());
      taken_wrongly += wrong.holds() ? 1 : 0;
    }
    const TwoViews first = match_photos(taught, lives[i]);
    const TwoViews second = match_photos(taught, lives[i], first);
    const double error = median(second.agreeing) - places[i].offset;
    found += first.holds() && second.holds() && std::abs(error) < kOffsetTolerance ? 1 : 0;
    fmt::print("  {}: {} agree of {} needed, then {} of {}; {:+.0f} pixels off\n", places[i].name,
               first.agreeing.size(), first.needed, second.agreeing.size(), second.needed, error);
  }
  fmt::print("  {} of {} found. {} wrong pairings pass; the most that agree are {}\n", found,
             places.size(), taken_wrongly, most_wrong);
}

}  // namespace

std::vector<PhotoPlace> read_photo_places(const std::filesystem::path& photos) {
  std::ifstream offsets(photos / "offsets.csv");
  if (!offsets) throw std::runtime_error(photos.string() + " holds no offsets.csv");
  std::string line;
  std::getline(offsets, line);
  std::vector<PhotoPlace> places;
  for (std::string name; std::getline(offsets, name, ',') && std::getline(offsets, line);) {
    const auto in = [&](const char* season) {
      return formats::decode_photo(formats::read_bytes(
          photos / fmt::format("{}_{}.png", name, season), limits::kBlockBytes));
    };
    places.push_back({name, in("leaf"), in("snow"), std::stof(line)});
  }
  return places;
}

void match_seasons(const std::filesystem::path& photos) {
  std::vector<PhotoPlace> places = read_photo_places(photos);
  fmt::print("Taught in leaf\n");
  match_all(places);
  for (PhotoPlace& place : places) {
    std::swap(place.leaf, place.snow);
    place.offset = -place.offset;
  }
  fmt::print("Taught in snow\n");
  match_all(places);
}

}  // namespace retrace::bench
