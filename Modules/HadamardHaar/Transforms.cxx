#include "HadamardHaar/Transforms.h"
#include "Core/Text.h"
#include "Engine/Precision.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
using Kind = FlowAction::Kind;

/** Appends a scaling along one axis. A constant factor is multiplied into `common` instead. */
void
ScaleAlong(FlowGraph & flow, unsigned axis, const std::function<double(Coordinate)> & factor, double & common)
{
  Kernel factors{ Box{}.With(axis, { 0, flow.transforms[axis].size - 1 }), {} };
  for (Coordinate index = 0; index < flow.transforms[axis].size; ++index)
  {
    factors.weights.push_back(factor(index));
  }
  if (std::equal(factors.weights.begin() + 1, factors.weights.end(), factors.weights.begin()))
  {
    common *= factors.weights[0];
  }
  else
  {
    flow.actions.push_back({ Kind::Scale, axis, std::move(factors) });
  }
}

void
Scale(FlowGraph & flow, double factor)
{
  if (factor != 1)
  {
    flow.actions.push_back({ Kind::Scale, 0, { {}, { factor } } });
  }
}

/** The forward transform, then the actions that `middle` appends, then the transposed transform. */
FlowGraph
ForwardAndTransposed(std::vector<AxisTransform> transforms, const std::function<void(FlowGraph &)> & middle)
{
  FlowGraph flow{ std::move(transforms), {} };
  for (unsigned axis = 0; axis < flow.transforms.size(); ++axis)
  {
    flow.actions.push_back({ Kind::Forward, axis });
  }
  middle(flow);
  for (auto axis = static_cast<unsigned>(flow.transforms.size()); axis-- > 0;)
  {
    flow.actions.push_back({ Kind::Transposed, axis });
  }
  return flow;
}
} // namespace

SampleType
ChooseFlowType(const FlowGraph & flow, const Workload & workload, int passes)
{
  const SampleTraits input = TraitsOf(workload.input);
  const double       bits = passes * std::log2(Samples({ {}, flow.Block() }));
  const bool         exact = input.isInteger && TraitsOf(workload.output).isInteger;
  return exact && input.digits + bits > 24 ? SampleType::Double : Precision(workload, 1, false).Choose(bits + 2);
}

AxisTransform
PresetTransform(Preset preset, Coordinate size, unsigned axis)
{
  if (preset > Preset::Multiband)
  {
    Refuse("Preset is ", static_cast<int>(preset), "; it must be Lowpass, Highpass, Bandstop or Multiband.");
  }
  const int     bit = std::max(0, static_cast<int>(preset) - 1);
  AxisTransform transform(axis, size, false, {}, {});
  if (transform.stages > 0 && transform.stages <= std::max(bit, 1))
  {
    Refuse("BlockSize is ",
           transform.size,
           " on axis ",
           axis,
           "; for ",
           std::array{ "Lowpass", "Highpass", "Bandstop", "Multiband" }.at(static_cast<std::size_t>(preset)),
           " it must be at least ",
           2 << std::max(bit, 1),
           ", or 1 to leave the axis alone.");
  }
  if (transform.stages > 0)
  {
    transform.lastStages[0] = 0;
    std::swap(transform.permutation[0], transform.permutation[bit]);
  }
  return transform;
}

FlowGraph
TransformFlow(std::vector<AxisTransform> transforms, bool bySequency, Normalization normalization, bool inverse)
{
  if (normalization > Normalization::Mean)
  {
    Refuse("Normalization is ", static_cast<int>(normalization), "; it must be None, Orthonormal or Mean.");
  }
  FlowGraph flow{ std::move(transforms), {} };
  double    common = 1;
  for (unsigned axis = 0; axis < flow.transforms.size(); ++axis)
  {
    const AxisTransform & transform = flow.transforms[axis];
    const auto            factor = [&](Coordinate index) {
      const double forward =
        std::array{ 1.0, 1 / std::sqrt(transform.Weight(index)), 1 / static_cast<double>(transform.size) }.at(
          static_cast<std::size_t>(normalization));
      return inverse && normalization != Normalization::Orthonormal ? 1 / (forward * transform.Weight(index)) : forward;
    };
    if (!inverse)
    {
      flow.actions.push_back({ Kind::Forward, axis });
      ScaleAlong(flow, axis, factor, common);
    }
    if (bySequency && transform.size > 2)
    {
      flow.actions.push_back({ inverse ? Kind::FromSequency : Kind::ToSequency, axis });
    }
    if (inverse)
    {
      ScaleAlong(flow, axis, factor, common);
      flow.actions.push_back({ Kind::Transposed, axis });
    }
  }
  Scale(flow, common);
  return flow;
}

BandGains
BandGains::Of(const AxisTransform & transform)
{
  BandGains bands{ transform, {} };
  for (const int last : transform.lastStages)
  {
    bands.gains.push_back(std::ldexp(1.0, last + 1 - transform.stages));
  }
  bands.gains.push_back(1);
  return bands;
}

FlowGraph
BandFlow(const std::vector<BandGains> & axes, bool complement)
{
  std::vector<AxisTransform> transforms;
  transforms.reserve(axes.size());
  for (const BandGains & bands : axes)
  {
    transforms.emplace_back(0, bands.transform.size, true, std::vector<int>(), bands.transform.permutation);
  }
  return ForwardAndTransposed(transforms, [&](FlowGraph & flow) {
    const auto gain = [&](unsigned axis, Coordinate index) { return axes[axis].gains[transforms[axis].Band(index)]; };
    if (complement)
    {
      Kernel factors{ { {}, flow.Block() }, {} };
      ForEachPosition(factors.window, 0, [&](const Index & position) {
        double product = 1;
        double weight = 1;
        for (unsigned axis = 0; axis < axes.size(); ++axis)
        {
          product *= gain(axis, position[axis]);
          weight *= transforms[axis].Weight(position[axis]);
        }
        factors.weights.push_back((1 - product) / weight);
      });
      flow.actions.push_back({ Kind::Scale, 0, std::move(factors) });
      return;
    }
    double common = 1;
    for (unsigned axis = 0; axis < axes.size(); ++axis)
    {
      ScaleAlong(
        flow, axis, [&](Coordinate index) { return gain(axis, index) / transforms[axis].Weight(index); }, common);
    }
    Scale(flow, common);
  });
}

FlowGraph
SequencyFlow(const Kernel & gains, unsigned dimension)
{
  std::vector<AxisTransform> transforms;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    const Coordinate size = gains.window.size[axis];
    transforms.emplace_back(
      axis, BlockLength("The size of GainImage", axis, size, size), false, std::vector<int>(), std::vector<int>());
  }
  Kernel factors = gains;
  auto   gain = gains.weights.begin();
  ForEachPosition(gains.window, 0, [&](Index position) {
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      position[axis] = transforms[axis].IndexOf(position[axis]);
    }
    factors.weights[Dot(position, DenseStrides(gains.window.size))] = *gain++ / Samples(gains.window);
  });
  return ForwardAndTransposed(
    transforms, [&](FlowGraph & flow) { flow.actions.push_back({ Kind::Scale, 0, std::move(factors) }); });
}
} // namespace itk::fastfiltering
