#pragma once

#include "HadamardHaar/FlowGraph.h"

namespace itk::fastfiltering
{
/** Eq. 1, or with `inverse` Eq. 2. */
FlowGraph
TransformFlow(std::vector<AxisTransform> transforms, bool bySequency, Normalization normalization, bool inverse);

/** The work type for `passes` runs of the flow graph. It is double where float would round an integer result. */
SampleType
ChooseFlowType(const FlowGraph & flow, const Workload & workload, int passes);

/** The paper's examples (a), (b) and (d): one band ends at its first stage, and the permutation says which. */
AxisTransform
PresetTransform(Preset preset, Coordinate size, unsigned axis);

/** The gain of each band along an axis, the finest first, and last that of the mean. */
struct BandGains
{
  /** The gains of the paper's filter, Eq. 7: a transform followed by its transpose. */
  static BandGains
  Of(const AxisTransform & transform);

  [[nodiscard]] double
  At(Coordinate sequency) const
  {
    return gains[transform.Band(transform.IndexOf(sequency))];
  }

  AxisTransform       transform; // Only its permutation counts.
  std::vector<double> gains;
};

/** A filter with a gain for each band, computed by Haar's transform. The gains of the axes multiply, and with
 * `complement` the gain is 1 minus that product. */
FlowGraph
BandFlow(const std::vector<BandGains> & axes, bool complement);

/** A filter with a gain for each sequency of a block, computed by Hadamard's transform. */
FlowGraph
SequencyFlow(const Kernel & gains, unsigned dimension);
} // namespace itk::fastfiltering
