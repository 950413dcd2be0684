/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/GrayCode.h"

#include "Convolution/Planner.h"
#include "Core/Text.h"

#include "GrayCode/Bank.h"

#include "itkFastFilteringConversion.h"

namespace itk
{
std::ostream &
operator<<(std::ostream & out, GrayCodeKernelBankImageFilterEnums::Ordering value)
{
  return fastfiltering::PrintEnumerator(out,
                                        "itk::GrayCodeKernelBankImageFilterEnums::Ordering",
                                        { "Sequency", "Greedy", "Optimal" },
                                        static_cast<unsigned int>(value));
}
} // namespace itk

namespace itk::fastfiltering
{
namespace
{
constexpr std::size_t MostKernels = 1 << 16;

Family
ToFamily(const KernelFamily & family)
{
  FamilySettings settings{ family };
  if (family.seedImage)
  {
    settings.seed = ReadTable(*family.seedImage, "SeedImage");
  }
  return Family(settings);
}

std::vector<double>
ByKernelNumber(const std::vector<double> & priorities, const Ordering & sequency)
{
  if (priorities.size() != sequency.size())
  {
    Refuse("Priorities has ",
           priorities.size(),
           " values; for this Ordering it must have one for each of the ",
           sequency.size(),
           " kernels. Set them, or call LearnPriorities.");
  }
  std::vector<double> byNumber(priorities.size());
  for (std::size_t i = 0; i < priorities.size(); ++i)
  {
    if (!(priorities[i] >= 0 && std::isfinite(priorities[i])))
    {
      Refuse("Priorities holds ", priorities[i], " at place ", i, "; each must be finite, and 0 or more.");
    }
    byNumber[sequency[i]] = priorities[i];
  }
  return byNumber;
}
} // namespace

std::vector<std::size_t>
ChooseKernels(const ProcessObject & filter, const KernelFamily & settings, const KernelChoice & choice)
{
  return Guarded(filter, [&] {
    const Family      family = ToFamily(settings);
    const std::size_t count = choice.count > 0 ? choice.count : family.Count();
    // Each kernel is also made on a halo as long as itself.
    const auto        longest = static_cast<std::size_t>(*std::max_element(family.size.begin(), family.size.end()));
    const std::size_t most = std::min({ family.Count(), MostKernels, MostKernels * 1024 / longest });
    if (count > most)
    {
      Refuse("NumberOfKernels is ",
             choice.count,
             ", of a family of ",
             family.Count(),
             " with KernelSize ",
             SizeText(family.size),
             "; it must be from 1 to ",
             most,
             '.');
    }
    Ordering sequency = SequencyOrdering(family);
    switch (choice.ordering)
    {
      case GrayCodeKernelBankImageFilterEnums::Ordering::Sequency:
        sequency.resize(count);
        return sequency;
      case GrayCodeKernelBankImageFilterEnums::Ordering::Greedy:
        return GreedyOrdering(family, ByKernelNumber(choice.priorities, sequency), count);
      case GrayCodeKernelBankImageFilterEnums::Ordering::Optimal:
        return OptimalOrdering(family, ByKernelNumber(choice.priorities, sequency), count);
    }
    Refuse("Ordering is ", static_cast<int>(choice.ordering), "; it must be Sequency, Greedy or Optimal.");
  });
}

std::vector<double>
KernelWeights(const ProcessObject & filter, const KernelFamily & family, std::size_t number)
{
  return Guarded(filter, [&] { return ToFamily(family).Weights(number).weights; });
}

std::vector<double>
LearnPriorities(const ProcessObject & filter,
                const KernelFamily &  settings,
                const ImageBuffer &   image,
                const ImageBuffer &   pattern)
{
  return Guarded(filter, [&] {
    const Family              family = ToFamily(settings);
    const std::vector<double> byNumber =
      LearnPriorities(family, ToSource(image, "The image"), ToSource(pattern, "The pattern"));
    std::vector<double> priorities;
    for (const std::size_t number : SequencyOrdering(family))
    {
      priorities.push_back(byNumber[number]);
    }
    return priorities;
  });
}

ImageIORegion
RegionRead(const KernelFamily & family, const ImageBuffer & input, const ImageBuffer & output)
{
  const Box padded = Dilate(ToBox(output.requested), ConvolutionWindow(family.size));
  return ToRegion(ToBox(input.largest).Clamp(padded), input.largest.GetImageDimension());
}

OperatorPointer
PlanBank(const ProcessObject &            filter,
         const KernelFamily &             family,
         const std::vector<std::size_t> & kernels,
         const ImageBuffer &              input,
         const ImageBuffer &              output)
{
  return Guarded(filter, [&] {
    VerifyFits(output, "Lower NumberOfKernels, or stream the output.");
    return PlanBank(ToFamily(family), kernels, ToWorkload(input, output));
  });
}

PlannedProjection
PlanProjection(const ProcessObject & filter,
               const ImageBuffer &   kernel,
               unsigned int          count,
               double                tolerance,
               const ImageBuffer &   input,
               const ImageBuffer &   output)
{
  return Guarded(filter, [&] {
    const auto [plan, kept, error] = PlanProjection(
      { ReadKernel(kernel, "KernelImage"), ToWorkload(input, output), Method::Automatic, tolerance }, count);
    return PlannedProjection{ plan, static_cast<unsigned int>(kept), error };
  });
}
} // namespace itk::fastfiltering
