#include "retrace/lidar/localization/candidate.hpp"
#include "retrace/map/clues.hpp"
#include "retrace/map/gnss.hpp"

namespace retrace::lidar {
namespace {

/// What odometry may drift between two passes of one place, as a share of the way between them.
constexpr double kDriftAllowance = 0.01;
/// Where the scene repeats, more than this could be the next row, m.
constexpr double kDriftAmongRows = 0.6;
constexpr double kSamePose = 0.25;
/// Posts that scatter more are those of a like row, or are seen too poorly to say.
constexpr double kLoosePosts = 3;
/// Some pose in any cluttered place fits this well.
constexpr double kPoorFit = 0.4;
constexpr double kUnchanged = 0.88;
/// How many times the decisive lead it takes to beat a twin.
constexpr double kAgainstTwins = 2.5;

class Jury {
 public:
  Jury(const PoseGraph& graph, const std::vector<Candidate>& candidates, const Clues& clues)
      : graph_(graph), candidates_(candidates), clues_(clues), best_(&candidates.front()) {
    for (const Candidate& other : candidates) {
      if (lead_of(other.evidence, best_->evidence) > 0) best_ = &other;
    }
    scene_repeats_ = std::ranges::any_of(candidates, [this](const Candidate& other) {
      const std::optional<Pose3> gap = nearby_pose(best_->fix, other.fix);
      return gap && length_of(*gap) > 1 && other.evidence.fit > 0.85 * best_->evidence.fit;
    });
  }

  Verdict verdict(std::optional<VertexId> preferred) {
    // An operator knows better than a scan that fits nowhere well.
    if (best_->standing != Standing::plain) prefer_told();
    const std::vector<const Candidate*> tied = contenders(1);
    if (is_chance(tied) ||
        std::ranges::none_of(tied, [this](const Candidate* one) { return is_borne_out(*one); }))
      return {.reason = "nowhere on the map looks like this place"};

    std::vector<Fix> places;
    places.reserve(tied.size());
    for (const Candidate* one : tied) places.push_back(pass_for(*one, preferred).fix);
    const map::Narrowed narrowed = map::narrow(graph_, clues_, places);
    const Candidate& chosen = *tied[narrowed.left.front()];
    if (!is_held(chosen))
      return {.reason = "nothing in view fixes the position in every direction"};
    if (narrowed.left.size() == 1 && may_claim(chosen, tied, narrowed.is_by_habit)) {
      return {.winner = pass_for(chosen, preferred)};
    }
    std::vector<Fix> named;
    named.reserve(places.size());
    for (const std::size_t index : narrowed.left) named.push_back(places[index]);
    if (named.size() == 1) named = places;
    const std::vector<const Candidate*> near = contenders(2);
    std::vector<Fix> followed;
    followed.reserve(near.size());
    for (const Candidate* one : near) followed.push_back(pass_for(*one, preferred).fix);
    return {.rivals = places, .reason = map::name_rivals(graph_, named), .followed = followed};
  }

 private:
  std::optional<Pose3> nearby_pose(const Fix& a, const Fix& b) const {
    constexpr int kHopsInView = 10;
    const bool has_loops = graph_.edges().size() >= graph_.vertices().size();
    const bool may_be_near = has_loops || graph_.runs().size() > 1 ||
                             std::abs(std::int64_t{a.vertex} - b.vertex) <= kHopsInView;
    return may_be_near ? map::pose_between(graph_, a, b, kHopsInView) : std::nullopt;
  }

  bool is_same_place(const Fix& a, const Fix& b) const {
    const auto agree = [](const Pose3& gap, double drift) {
      return std::hypot(gap.position.x, gap.position.y, gap.position.z / 2) < kSamePose + drift &&
             std::abs(gap.planar().yaw) < 0.2 + std::min(drift / 20, 0.3);
    };
    const auto on_display = [this](const Fix& fix) {
      return graph_.vertices()[fix.vertex].T_map_vertex * fix.T_vertex_robot.mean;
    };
    const Pose3 gap = on_display(a).inverse() * on_display(b);
    const double drift = kDriftAllowance * way_between(graph_, a.vertex, b.vertex);
    if (agree(gap, scene_repeats_ ? std::min(drift, kDriftAmongRows) : drift)) return true;
    // Across a merge the display frame has a gap, but the edges do not.
    if (graph_.edges().size() < graph_.vertices().size() || length_of(gap) > 2 + 5 * drift)
      return false;
    const std::optional<Pose3> by_edges = nearby_pose(a, b);
    return by_edges && agree(*by_edges, 0);
  }

  double lead_over(const Candidate& other) const {
    // A sparse scan has too few pieces to count, but no twin of a place fits so much worse.
    constexpr double kPlainlyWorse = 0.25;
    const double gap = best_->evidence.score() - other.evidence.score();
    const bool fits_well = best_->standing == Standing::plain ||
                           (best_->evidence.score() > 0.7 && !is_twin_in_what_lasts(other));
    return fits_well && gap > kPlainlyWorse ? std::numeric_limits<double>::infinity()
                                            : lead_of(best_->evidence, other.evidence);
  }

  /// The best has changed, or its posts fit little better, and the other has the same walls or
  /// rows. Either may then be a lane that was never taught, and the luckiest of many such leads by
  /// chance.
  bool is_twin_in_what_lasts(const Candidate& other) const {
    const Evidence& best = best_->evidence;
    const Evidence& rival = other.evidence;
    if (other.standing == Standing::refuted) return false;
    if (scene_repeats_ && best.post_scatter() > 0)
      return rival.post_scatter() < 1.8 * best.post_scatter();
    return best.score() < kUnchanged && best.is_among_walls() && rival.fit > best.fit - 0.3 &&
           rival.strange_walls < 0.15;
  }

  /// A poor fit is worth something only where it stands out from the other poor fits.
  bool is_chance(const std::vector<const Candidate*>& tied) const {
    return tied.size() > 1 && best_->evidence.fit < kPoorFit;
  }

  /// Clues are too rough to choose along an aisle in which moved things line up now here, now
  /// there. And where only such things speak for a place, a receiver must not speak against it.
  bool is_beyond_chance(const Candidate& chosen, const std::vector<const Candidate*>& tied) const {
    constexpr double kAlongAisle = 1.5;
    constexpr double kMostSigmas = 1.5;
    if (!chosen.evidence.is_among_walls()) return true;
    const std::optional<GnssFix>& gnss = clues_.gnss;
    if (gnss && !map::is_as_told(graph_, clues_, chosen.fix) &&
        map::sigmas_from(graph_, chosen.fix, *gnss).value_or(0) > kMostSigmas && tied.size() > 1)
      return false;
    return (clues_.last && map::is_expected(graph_, clues_, chosen.fix)) ||
           std::ranges::none_of(tied, [&](const Candidate* other) {
             const std::optional<Pose3> gap = nearby_pose(chosen.fix, other->fix);
             return other != &chosen && gap && length_of(*gap) < kAlongAisle &&
                    turn_of(*gap) < 0.3 &&
                    lead_of(chosen.evidence, other->evidence) < kDecisiveLead / 2;
           });
  }

  bool may_claim(const Candidate& chosen, const std::vector<const Candidate*>& tied,
                 bool is_by_habit) const {
    if (!is_borne_out(chosen) || (tied.size() > 1 && chosen.evidence.fit < kPoorFit)) return false;
    if (lead_over(chosen) >= kDecisiveLead / 2) return false;
    if (chosen.standing != Standing::plain && !is_beyond_chance(chosen, tied)) return false;
    if (!is_by_habit) return true;
    if (chosen.evidence.post_scatter() > kLoosePosts) return false;
    // A robot is often near the start of a lane, but seldom by chance just where it last stood.
    return chosen.standing == Standing::plain || clues_.last ||
           std::ranges::none_of(tied, [&](const Candidate* other) {
             return other != &chosen && is_twin_in_what_lasts(*other) &&
                    lead_over(*other) < kDecisiveLead;
           });
  }

  void prefer_told() {
    const Candidate* told = nullptr;
    for (const Candidate& one : candidates_) {
      if (one.standing == Standing::refuted || !map::is_as_told(graph_, clues_, one.fix)) continue;
      if (told == nullptr || lead_of(one.evidence, told->evidence) > 0) told = &one;
    }
    if (told != nullptr) best_ = told;
  }

  /// The best, and each other place that it does not beat by so many times the decisive lead.
  std::vector<const Candidate*> contenders(double times) const {
    const bool is_vouched_for = map::is_as_told(graph_, clues_, best_->fix);
    std::vector<std::pair<double, const Candidate*>> close;
    for (const Candidate& other : candidates_) {
      const double lead = lead_over(other);
      const bool needs_more = !is_vouched_for && is_twin_in_what_lasts(other);
      if (lead < times * (needs_more ? kAgainstTwins : 1) * kDecisiveLead)
        close.emplace_back(lead, &other);
    }
    std::ranges::stable_sort(close, {}, [](const auto& entry) { return entry.first; });
    std::vector<const Candidate*> places;
    for (const auto& [lead, other] : close) {
      const auto is_it = [&](const Candidate* one) { return is_same_place(one->fix, other->fix); };
      if (std::ranges::none_of(places, is_it)) places.push_back(other);
    }
    return places;
  }

  bool is_borne_out(const Candidate& one) const {
    return one.standing >= Standing::changed ||
           (one.standing == Standing::possible && map::is_expected(graph_, clues_, one.fix));
  }

  // The walls of one corridor fit those of any other, so it is the doors and corners that must
  // agree: sliding must lose a fair part of what is unexplained, or of what is left.
  bool is_held(const Candidate& one) const {
    const double fit = one.evidence.fit;
    const double share = map::is_expected(graph_, clues_, one.fix) ? 0.7 : 1;
    return one.slide_loss >= share * std::min(0.7 * (1 - fit), 0.25 * fit);
  }

  /// The candidate that describes the same place from the best way.
  const Candidate& pass_for(const Candidate& place, std::optional<VertexId> preferred) const {
    constexpr double kOnTheWay = 1;
    constexpr double kToAnotherRun = 10;
    const auto remoteness = [&](const Fix& fix) {
      const Pose3& pose = fix.T_vertex_robot.mean;
      const VertexId wanted = preferred.value_or(fix.vertex);
      const bool is_own_run = graph_.vertices()[wanted].run == graph_.vertices()[fix.vertex].run;
      const double way = is_own_run ? way_between(graph_, wanted, fix.vertex) : kToAnotherRun;
      return std::pair(std::max(offset_from_way(graph_, fix), kOnTheWay),
                       length_of(pose) + turn_of(pose) + 0.3 * way);
    };
    const Candidate* best = &place;
    for (const Candidate& other : candidates_) {
      if (other.evidence.fit > 0.85 * place.evidence.fit && other.slide_loss >= 0 &&
          remoteness(other.fix) < remoteness(best->fix) && is_same_place(place.fix, other.fix))
        best = &other;
    }
    return *best;
  }

  const PoseGraph& graph_;
  const std::vector<Candidate>& candidates_;
  const Clues& clues_;
  const Candidate* best_;
  bool scene_repeats_ = false;
};

}  // namespace

Verdict judge(const PoseGraph& graph, const std::vector<Candidate>& candidates, const Clues& clues,
              std::optional<VertexId> preferred) {
  if (candidates.empty()) return {.reason = "nowhere on the map looks like this place"};
  return Jury(graph, candidates, clues).verdict(preferred);
}

}  // namespace retrace::lidar
