#include "Convolution/Spatial.h"
#include "Engine/Factors.h"

namespace itk::fastfiltering
{
Network
DirectNetwork(const Kernel & kernel)
{
  std::vector<Term> terms;
  terms.reserve(kernel.CountTaps());
  kernel.ForEachTap([&](const Index & offset, double weight) { terms.push_back({ InputBuffer, offset, weight }); });
  Network network;
  network.Add(std::move(terms));
  return network;
}

std::optional<Network>
SeparableNetwork(const Kernel & kernel, const Precision & precision)
{
  if (kernel.CountTaps() == 0)
  {
    return DirectNetwork(kernel);
  }
  const std::optional<Factors> factors = Factorize(kernel, precision.IsExact(), precision.KernelSlack());
  if (!factors)
  {
    return std::nullopt;
  }
  // From the last axis to the first, so that only the input keeps whole planes.
  Network network;
  Buffer  buffer = InputBuffer;
  for (unsigned axis = MaximumDimension; axis-- > 0;)
  {
    if (axis == 0 || kernel.window.start[axis] != 0 || (*factors)[axis] != std::vector<double>{ 1 })
    {
      buffer = network.AddAxisPass(buffer, axis, kernel.window.start[axis], (*factors)[axis]);
    }
  }
  return network;
}
} // namespace itk::fastfiltering
