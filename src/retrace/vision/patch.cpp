#include "retrace/vision/patch.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Geometry>

namespace retrace::vision {
namespace {

using WarpStep = Eigen::Matrix<float, 6, 1>;
using WarpProducts = Eigen::Matrix<float, 6, 6>;

constexpr int kMostAlignments = 10;
constexpr float kSettledShift = 0.02F;
constexpr float kGreatestShift = 3;
constexpr float kLeastLikeness = 0.85F;
/// How firmly a warp keeps the shape that was guessed, which so few pixels hardly show.
constexpr float kStiffness = 0.1F;
constexpr float kRigid = 100;

/// `Side` by `Side` values about the warp's centre. False where they leave the image.
template <int Side>
bool sample(const Image& grey, const Warp& warp, float* values) {
  constexpr float kHalf = (Side - 1) / 2.0F;
  const float width = kHalf * (std::abs(warp.u_per_column) + std::abs(warp.u_per_row)) + 0.01F;
  const float height = kHalf * (std::abs(warp.v_per_column) + std::abs(warp.v_per_row)) + 0.01F;
  if (!(warp.u >= width && warp.u + width < static_cast<float>(grey.width - 1) &&
        warp.v >= height && warp.v + height < static_cast<float>(grey.height - 1))) {
    return false;
  }
  for (int row = 0; row < Side; ++row) {
    const float down = static_cast<float>(row) - kHalf;
    float u = warp.u + down * warp.u_per_row - kHalf * warp.u_per_column;
    float v = warp.v + down * warp.v_per_row - kHalf * warp.v_per_column;
    for (int column = 0; column < Side; ++column) {
      const auto x = static_cast<int>(u);
      const auto y = static_cast<int>(v);
      const std::uint8_t* pixel = &grey.pixels[static_cast<std::size_t>(y) * grey.width + x];
      const auto along = [share = u - static_cast<float>(x)](const std::uint8_t* left) {
        return static_cast<float>(left[0]) + share * static_cast<float>(left[1] - left[0]);
      };
      const float upper = along(pixel);
      *values++ = upper + (v - static_cast<float>(y)) * (along(pixel + grey.width) - upper);
      u += warp.u_per_column;
      v += warp.v_per_column;
    }
  }
  return true;
}

/// The warp that remains once the patch itself has been moved by `step`.
Warp less(const Warp& warp, const WarpStep& step) {
  Eigen::Matrix2f shape;
  shape << warp.u_per_column, warp.u_per_row, warp.v_per_column, warp.v_per_row;
  Eigen::Matrix2f change;
  change << 1 + step[2], step[3], step[4], 1 + step[5];
  shape *= change.inverse();
  const Eigen::Vector2f shift = shape * step.head<2>();
  return {warp.u - shift.x(), warp.v - shift.y(), shape(0, 0),
          shape(0, 1),        shape(1, 0),        shape(1, 1)};
}

}  // namespace

std::optional<Patch> Patch::cut(const Image& grey, float u, float v) {
  constexpr float kFaintestPatch = 1;
  constexpr float kLeastRoundness = 0.03F;
  Eigen::Matrix<float, kSide + 2, kSide + 2, Eigen::RowMajor> wide;
  if (!sample<kSide + 2>(grey, {u, v}, wide.data())) return std::nullopt;
  Patch patch;
  Eigen::Map<Eigen::Matrix<float, kPixels, 1>> values(patch.values_.data());
  Eigen::Map<Eigen::Matrix<float, kPixels, 6>> slopes(patch.slopes_.data());
  for (int i = 0; i < values.size(); ++i) {
    const int row = i / kSide + 1;
    const int column = i % kSide + 1;
    const float across = (wide(row, column + 1) - wide(row, column - 1)) / 2;
    const float down = (wide(row + 1, column) - wide(row - 1, column)) / 2;
    const auto x = static_cast<float>(column - 1 - kRadius);
    const auto y = static_cast<float>(row - 1 - kRadius);
    values[i] = wide(row, column);
    slopes.row(i) << across, down, across * x, across * y, down * x, down * y;
  }
  values.array() -= values.mean();
  const float size = values.norm();
  if (size < kFaintestPatch * kSide) return std::nullopt;
  values /= size;
  // What a change of exposure could explain says nothing of the warp.
  for (auto slope : slopes.colwise()) {
    slope.array() -= slope.mean();
    slope = (slope - slope.dot(values) * values) / size;
  }
  Eigen::Map<WarpProducts> products(patch.products_.data());
  products = slopes.transpose().lazyProduct(slopes);
  const Eigen::Matrix2f of_shift = products.topLeftCorner<2, 2>();
  if (!(of_shift.determinant() > kLeastRoundness * of_shift.trace() * of_shift.trace()))
    return std::nullopt;
  return patch;
}

std::optional<Warp> Patch::find_in(const Image& grey, const Warp& guess) const {
  return align(grey, guess, kStiffness);
}

std::optional<Warp> Patch::find_across(const Image& grey, const Warp& guess) const {
  return align(grey, guess, kRigid);
}

// Lucas and Kanade's method in its inverse compositional form, where the slopes are the patch's
// own.
std::optional<Warp> Patch::align(const Image& grey, Warp warp, float vertical_stiffness) const {
  using Values = Eigen::Matrix<float, kPixels, 1>;
  const Eigen::Map<const Values> own(values_.data());
  const Eigen::Map<const Eigen::Matrix<float, kPixels, 6>> slopes(slopes_.data());
  const WarpStep stiffness(0, 0, kStiffness, kStiffness, vertical_stiffness, vertical_stiffness);
  const Eigen::LLT<WarpProducts> solver(Eigen::Map<const WarpProducts>(products_.data()) +
                                        WarpProducts(stiffness.asDiagonal()));
  WarpStep moved = WarpStep::Zero();
  for (int round = 0; round < kMostAlignments; ++round) {
    Values seen;
    if (!sample<kSide>(grey, warp, seen.data())) break;
    seen.array() -= seen.mean();
    seen /= seen.norm() + 1e-6F;
    const WarpStep step =
        solver.solve(slopes.transpose().lazyProduct(seen) - stiffness.cwiseProduct(moved));
    moved += step;
    if (!(moved.head<2>().norm() < kGreatestShift)) break;
    warp = less(warp, step);
    if (step.head<2>().norm() < kSettledShift)
      return seen.dot(own) >= kLeastLikeness ? std::optional(warp) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace retrace::vision
