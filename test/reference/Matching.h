#pragma once

#include "reference/Convolution.h"

namespace reference
{
struct Scored
{
  Index  window;
  double cost; // a sum of squares, or the negative of a correlation
};

/** The metrics are numbered as in the filters. A cost that is not finite is no match. A NaN in the pattern
 * stands for a pixel outside its mask. */
inline double
CostOf(const Field & image, const Index & window, const Array & pattern, int metric)
{
  // Sums of differences from the first pixel are exact for integers, so that equal costs tie.
  const auto first =
    std::find_if(pattern.values.begin(), pattern.values.end(), [](double x) { return !std::isnan(x); });
  const long double firstOfImage =
    metric == 0 ? 0 : image(PositionOf({ window, pattern.box.size }, first - pattern.values.begin()), 0);
  const long double firstOfPattern = metric == 0 ? 0 : *first;
  long double       n = 0;
  long double       a = 0;
  long double       b = 0;
  long double       aa = 0;
  long double       bb = 0;
  long double       ab = 0;
  long double       dd = 0;
  auto              value = pattern.values.begin();
  ForEachPosition({ window, pattern.box.size }, 0, [&](const Index & position) {
    const long double x = image(position, 0) - firstOfImage;
    const long double y = *value++ - firstOfPattern;
    if (std::isnan(y))
    {
      return;
    }
    n += 1;
    a += x;
    b += y;
    aa += x * x;
    bb += y * y;
    ab += x * y;
    dd += (x - y) * (x - y);
  });
  if (metric < 2 || !std::isfinite(aa))
  {
    return metric == 0 ? static_cast<double>(dd)
                       : static_cast<double>(n * dd - (a - b) * (a - b)) / static_cast<double>(n);
  }
  const auto spreads = static_cast<double>(n * aa - a * a) * static_cast<double>(n * bb - b * b);
  return spreads > 0 ? -std::clamp(static_cast<double>(n * ab - a * b) / std::sqrt(spreads), -1.0, 1.0) : 0;
}

/** Every window that can match, the best first. */
inline std::vector<Scored>
Exhaustively(const Field & image, const Box & windows, const Array & pattern, int metric)
{
  std::vector<Scored> all;
  ForEachPosition(windows, 0, [&](const Index & window) {
    if (const double cost = CostOf(image, window, pattern, metric); std::isfinite(cost))
    {
      all.push_back({ window, cost });
    }
  });
  std::stable_sort(all.begin(), all.end(), [](const Scored & x, const Scored & y) { return x.cost < y.cost; });
  return all;
}

/** The offset of a block's best match. Of equal ones it takes the shortest, with these spacings. */
inline Scored
BestOffset(const Field &                           moving,
           const Array &                           block,
           const Index &                           radius,
           int                                     metric,
           const std::function<double(unsigned)> & spacing)
{
  const auto length = [&](const Scored & one) {
    double square = 0;
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      square += std::pow(static_cast<double>(one.window[axis] - block.box.start[axis]) * spacing(axis), 2);
    }
    return square;
  };
  const std::vector<Scored> all = Exhaustively(moving, Pad({ block.box.start }, radius), block, metric);
  const auto                best = std::min_element(all.begin(), all.end(), [&](const Scored & x, const Scored & y) {
    return std::pair(x.cost, length(x)) < std::pair(y.cost, length(y));
  });
  return best == all.end() ? Scored{ {}, NAN } : Scored{ best->window - block.box.start, best->cost };
}
} // namespace reference
