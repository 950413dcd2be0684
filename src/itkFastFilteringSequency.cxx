/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Sequency.h"

#include "Core/Memory.h"
#include "Core/PlanTable.h"
#include "Engine/Rows.h"
#include "HadamardHaar/Transforms.h"
#include "itkFastFilteringConversion.h"

namespace itk
{
std::ostream &
operator<<(std::ostream & out, HadamardHaarTransformImageFilterEnums::Transform value)
{
  return fastfiltering::PrintEnumerator(out,
                                        "itk::HadamardHaarTransformImageFilterEnums::Transform",
                                        { "Hadamard", "Haar" },
                                        static_cast<unsigned int>(value));
}

std::ostream &
operator<<(std::ostream & out, HadamardHaarTransformImageFilterEnums::Ordering value)
{
  return fastfiltering::PrintEnumerator(out,
                                        "itk::HadamardHaarTransformImageFilterEnums::Ordering",
                                        { "Natural", "Sequency" },
                                        static_cast<unsigned int>(value));
}

std::ostream &
operator<<(std::ostream & out, HadamardHaarTransformImageFilterEnums::Normalization value)
{
  return fastfiltering::PrintEnumerator(out,
                                        "itk::HadamardHaarTransformImageFilterEnums::Normalization",
                                        { "None", "Orthonormal", "Mean" },
                                        static_cast<unsigned int>(value));
}

std::ostream &
operator<<(std::ostream & out, DyadicSequencyImageFilterEnums::Preset value)
{
  return fastfiltering::PrintEnumerator(out,
                                        "itk::DyadicSequencyImageFilterEnums::Preset",
                                        { "Lowpass", "Highpass", "Bandstop", "Multiband" },
                                        static_cast<unsigned int>(value));
}
} // namespace itk

namespace itk::fastfiltering
{

namespace
{
using Enums = HadamardHaarTransformImageFilterEnums;

std::vector<AxisTransform>
ToAxisTransforms(const TransformFamily & family)
{
  if (family.transform > Enums::Transform::Haar)
  {
    Refuse("Transform is ", static_cast<int>(family.transform), "; it must be Hadamard or Haar.");
  }
  const Index                given = ToIndex(family.blockSize, 1);
  const Index                size = ToBox(family.input.largest).size;
  std::vector<AxisTransform> transforms;
  double                     volume = 1;
  for (unsigned int axis = 0; axis < family.blockSize.size(); ++axis)
  {
    const Coordinate block = BlockLength("BlockSize", axis, given.at(axis), size.at(axis));
    transforms.emplace_back(
      axis, block, family.transform == Enums::Transform::Haar, family.lastStages[axis], family.bitPermutation[axis]);
    volume *= static_cast<double>(block);
  }
  if (volume * sizeof(double) > PhysicalMemoryBytes())
  {
    Refuse("BlockSize is ",
           ListText(family.blockSize),
           ", so a block has ",
           volume,
           " pixels; it must fit in this machine's ",
           PhysicalMemoryBytes() / 1e9,
           " GB.");
  }
  return transforms;
}

std::vector<BandGains>
ToBands(const TransformFamily & family, const DyadicFilter & dyadic)
{
  std::vector<BandGains> axes;
  for (const AxisTransform & transform : ToAxisTransforms(family))
  {
    const auto                  axis = static_cast<unsigned int>(axes.size());
    const std::vector<double> & gains = dyadic.bandGains[axis];
    const auto                  bands = static_cast<std::size_t>(transform.stages);
    axes.push_back(BandGains::Of(dyadic.preset ? PresetTransform(*dyadic.preset, transform.size, axis) : transform));
    if (gains.empty() || bands == 0)
    {
      continue;
    }
    if (gains.size() < bands || gains.size() > bands + 1 ||
        !std::all_of(gains.begin(), gains.end(), [](double gain) { return std::isfinite(gain); }))
    {
      Refuse("BandGains is ",
             ListText(gains),
             " on axis ",
             axis,
             "; for blocks of ",
             transform.size,
             " it must have ",
             bands,
             " finite gains, and may have one more for the mean.");
    }
    std::copy(gains.begin(), gains.end(), axes.back().gains.begin());
  }
  return axes;
}
} // namespace

PlannedTransform
PlanTransform(const ProcessObject &              filter,
              const TransformFamily &            family,
              const Coefficients &               coefficients,
              const std::vector<SizeValueType> & outputSize)
{
  return Guarded(filter, [&] {
    if (coefficients.ordering > Enums::Ordering::Sequency)
    {
      Refuse("Ordering is ", static_cast<int>(coefficients.ordering), "; it must be Natural or Sequency.");
    }
    if (!coefficients.inverse && family.output.type.isInteger &&
        (coefficients.normalization != Enums::Normalization::None || !family.input.type.isInteger ||
         !family.output.type.isSigned))
    {
      Refuse("The output's pixels are integers, which must be exact; that takes a signed output, an integer input, and "
             "Normalization None.");
    }
    const FlowGraph       flow = TransformFlow(ToAxisTransforms(family),
                                               coefficients.ordering == Enums::Ordering::Sequency,
                                               coefficients.normalization,
                                               coefficients.inverse);
    const OperatorPointer plan =
      PlanFlow(flow, ChooseFlowType(flow, ToWorkload(family.input, family.output), coefficients.inverse ? 0 : 1));
    const Box domain = ToBox(family.input.largest);
    Box       region = plan->OutputSupports({ domain })[0];
    if (coefficients.inverse && region.size != domain.size)
    {
      Refuse("Input has size ",
             SizeText(domain.size),
             "; coefficients come in whole blocks, and BlockSize is ",
             SizeText(flow.Block()),
             '.');
    }
    double additions = 0;
    for (unsigned int axis = 0; axis < flow.transforms.size(); ++axis)
    {
      const Coordinate cropped = ToIndex(outputSize, 0).at(axis);
      if (cropped > domain.size.at(axis))
      {
        Refuse("OutputSize is ",
               ListText(outputSize),
               "; it must be at most the input's size, ",
               SizeText(domain.size),
               '.');
      }
      region.size.at(axis) = cropped > 0 ? cropped : region.size.at(axis);
      additions += static_cast<double>(flow.transforms[axis].CountAdditions()) * Samples({ {}, flow.Block() }) /
                   static_cast<double>(flow.transforms[axis].size);
    }
    return PlannedTransform{ Described(plan,
                                       PlanRow("Blocks", SizeText(flow.Block())) +
                                         PlanRow("Work", std::llround(additions), " additions for each block")),
                             ToRegion(region, family.input.largest.GetImageDimension()) };
  });
}

void
VerifyExact(const ProcessObject & filter, const TransformFamily & family)
{
  Guarded(filter, [&] {
    const Index  block = FlowGraph{ ToAxisTransforms(family), {} }.Block();
    const double room = std::ldexp(1.0, std::min(family.output.type.digits, std::numeric_limits<double>::digits)) /
                        Samples({ {}, block });
    if (!family.output.type.isInteger || std::ldexp(1.0, family.input.type.digits) <= room)
    {
      return;
    }
    // The type could overflow, but these pixels may not.
    const Source source = ToSource(family.input);
    const Range  range = FiniteRange(source, source.view.box);
    if (std::max(-range.low, range.high) >= room)
    {
      Refuse("BlockSize is ",
             SizeText(block),
             " and the input reaches ",
             std::max(-range.low, range.high),
             "; for exact sums in the output's ",
             family.output.type.digits + 1,
             " bits it must stay below ",
             room,
             ". Use smaller blocks, or a wider output.");
    }
  });
}

OperatorPointer
PlanDyadic(const ProcessObject & filter, const TransformFamily & family, const DyadicFilter & dyadic)
{
  return Guarded(filter, [&] {
    const FlowGraph flow =
      BandFlow(ToBands(family, dyadic), dyadic.preset == DyadicSequencyImageFilterEnums::Preset::Highpass);
    return Described(PlanFlow(flow, ChooseFlowType(flow, ToWorkload(family.input, family.output), 2)),
                     PlanRow("Blocks", SizeText(flow.Block())) +
                       PlanRow("Method", "a Haar transform, the gains, and the inverse"));
  });
}

std::vector<double>
DyadicGains(const ProcessObject &   filter,
            const TransformFamily & family,
            const DyadicFilter &    dyadic,
            unsigned int            axis)
{
  return Guarded(filter, [&] {
    const BandGains     bands = ToBands(family, dyadic).at(axis);
    std::vector<double> gains(bands.transform.size);
    for (Coordinate sequency = 0; sequency < bands.transform.size; ++sequency)
    {
      gains[sequency] =
        dyadic.preset == DyadicSequencyImageFilterEnums::Preset::Highpass ? 1 - bands.At(sequency) : bands.At(sequency);
    }
    return gains;
  });
}

OperatorPointer
PlanSequency(const ProcessObject & filter,
             const ImageBuffer &   gains,
             const ImageBuffer &   input,
             const ImageBuffer &   output)
{
  return Guarded(filter, [&] {
    const FlowGraph flow = SequencyFlow(ReadTable(gains, "GainImage"), input.largest.GetImageDimension());
    return Described(PlanFlow(flow, ChooseFlowType(flow, ToWorkload(input, output), 2)),
                     PlanRow("Blocks", SizeText(flow.Block())) +
                       PlanRow("Method", "a Hadamard transform, the gains, and the inverse"));
  });
}
} // namespace itk::fastfiltering
