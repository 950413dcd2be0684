#pragma once

#include "HadamardHaar/FlowGraph.h"

namespace itk::fastfiltering
{
/** Eq. 1, or with `inverse` Eq. 2. */
FlowGraph
TransformFlow(std::vector<AxisTransform> transforms, bool bySequency, Normalization normalization, bool inverse);

/** Float serves unless it would round what should be exact: an integer result of so many passes through the flow. */
WorkType
ChooseFlowType(const FlowGraph & flow, const Workload & workload, int passes);

/** The paper's examples (a), (b) and (d): one band ends at its first stage, and the permutation says which. */
AxisTransform
PresetTransform(Preset preset, Coordinate size, unsigned axis);

/** The gain of each band along an axis, the finest first, and last that of the mean. */
struct BandGains
{
  /** Those of the paper's filter, Eq. 7: a transform's flow, then its transpose. */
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

/** Any gains per band, by Haar's flow. They multiply across the axes; with `complement`, the product is taken from 1.
 */
FlowGraph
BandFlow(const std::vector<BandGains> & axes, bool complement);

/** Any gain for each sequency of a block. */
FlowGraph
SequencyFlow(const Kernel & gains, unsigned dimension);
} // namespace itk::fastfiltering
