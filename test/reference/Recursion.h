#pragma once

#include "reference/Array.h"

namespace reference
{
/** One sweep over a line. Its numerator starts `delay` samples back, and the first sample stands for all before it. */
inline std::vector<double>
Sweep(const std::vector<double> &     line,
      const RecursionRequest &        request,
      const RecursionRequest::Sweep & sweep,
      int                             delay)
{
  std::vector<double> sums(line.size());
  for (int i = 0; i < static_cast<int>(line.size()); ++i)
  {
    for (int k = 0; k < 4; ++k)
    {
      sums[i] += sweep.numerator[k] * line[std::max(i - delay - k, 0)];
      sums[i] -= k < i ? request.denominator[k] * sums[i - 1 - k] : sweep.border[k] * line[0];
    }
  }
  return sums;
}

inline Array
Recursion(Array image, const RecursionRequest & request)
{
  const Interval along = image.box.Along(request.axis);
  ForEachPosition(image.box.With(request.axis, { 0, 0 }), 0, [&](Index position) {
    for (Coordinate component = 0; component < image.components; ++component)
    {
      const auto at = [&](std::size_t i) -> double & {
        position[request.axis] = along.first + static_cast<Coordinate>(i);
        return image(position, component);
      };
      std::vector<double> line(along.Size());
      for (std::size_t i = 0; i < line.size(); ++i)
      {
        line[i] = at(i);
      }
      const std::vector<double> causal = Sweep(line, request, request.causal, 0);
      const std::vector<double> anticausal = Sweep({ line.rbegin(), line.rend() }, request, request.anticausal, 1);
      for (std::size_t i = 0; i < line.size(); ++i)
      {
        at(i) = causal[i] + anticausal[line.size() - 1 - i];
      }
    }
  });
  return image;
}
} // namespace reference
