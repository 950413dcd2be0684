/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Gaussian.h"

#include "Core/Text.h"
#include "Derivatives/Derivatives.h"
#include "Gaussian/Gaussian.h"
#include "itkFastFilteringConversion.h"
#include "itkFastObjectnessImageFilterEnums.h"

namespace itk
{
std::ostream &
operator<<(std::ostream & out, FastObjectnessImageFilterEnums::Measure value)
{
  return fastfiltering::PrintEnumerator(
    out, "itk::FastObjectnessImageFilterEnums::Measure", { "Frangi", "Sato" }, static_cast<unsigned int>(value));
}
} // namespace itk

namespace itk::fastfiltering
{
namespace
{
/** For a filter that makes so many components of a scalar. ITK's gradients and tensors are double by default, so here
 * only the input's type and the tolerance can ask for sums in double. */
Workload
DerivativeWorkload(const ProcessObject & filter,
                   const ImageBuffer &   input,
                   const ImageBuffer &   output,
                   std::size_t           components,
                   BorderRule            border)
{
  VerifyImages(filter, input, input);
  if (input.components != 1)
  {
    Refuse("Input has ", input.components, " components; it must have one. Filter each by itself.");
  }
  if (output.components != components)
  {
    Refuse("The output's pixel type has ", output.components, " components; it must have ", components, '.');
  }
  Workload workload = ToWorkload(input, output, { border });
  workload.output = SampleType::Float;
  return workload;
}
} // namespace

OperatorPointer
PlanGaussian(const ProcessObject &   filter,
             const GaussianRequest & request,
             const ImageBuffer &     input,
             const ImageBuffer &     output,
             BorderRule              border)
{
  return Guarded(filter,
                 [&] { return PlanGaussian(request, ToWorkload(input, output, { border }), ToBox(input.largest)); });
}

OperatorPointer
PlanDerivative(const ProcessObject &                    filter,
               Derivative                               kind,
               const GaussianRequest &                  request,
               const std::vector<std::vector<double>> & direction,
               const ImageBuffer &                      input,
               const ImageBuffer &                      output,
               BorderRule                               border)
{
  return Guarded(filter, [&] {
    const std::size_t axes = request.sigma.size();
    const std::size_t ofVector = kind == Derivative::Gradient ? axes : 1;
    const Workload    workload =
      DerivativeWorkload(filter, input, output, kind == Derivative::Hessian ? axes * (axes + 1) / 2 : ofVector, border);
    return PlanDerivative(kind, request, direction, workload, ToBox(input.largest));
  });
}

OperatorPointer
PlanObjectness(const ProcessObject &     filter,
               const ScaleSpaceRequest & space,
               const ObjectnessRequest & request,
               const ImageBuffer &       input,
               const ImageBuffer &       output,
               BorderRule                border)
{
  return Guarded(filter, [&] {
    return PlanObjectness(space, request, DerivativeWorkload(filter, input, output, 1, border), ToBox(input.largest));
  });
}

OperatorPointer
PlanFeatures(const ProcessObject &            filter,
             const ScaleSpaceRequest &        space,
             const std::vector<std::string> & features,
             const ImageBuffer &              input,
             const ImageBuffer &              output,
             BorderRule                       border)
{
  return Guarded(filter, [&] {
    const Workload workload = DerivativeWorkload(filter, input, output, FeatureNames(space, features).size(), border);
    return PlanFeatures(space, features, workload, ToBox(input.largest));
  });
}

std::vector<std::string>
FeatureNames(const ProcessObject & filter, const ScaleSpaceRequest & space, const std::vector<std::string> & features)
{
  return Guarded(filter, [&] { return FeatureNames(space, features); });
}

void
VerifyFeaturesFit(const ProcessObject & filter, const ImageBuffer & output)
{
  Guarded(filter, [&] { VerifyFits(output, "Take fewer Scales or Features, or stream the output."); });
}
} // namespace itk::fastfiltering
