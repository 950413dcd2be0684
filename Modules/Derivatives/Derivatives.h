#pragma once

#include "Engine/Operator.h"

/** Functions of the Gaussian derivatives of a scalar image. Outputs with several components are whole images. */
namespace itk::fastfiltering
{
/** `direction` turns a gradient, and is given row by row; it may be empty. The request's orders are not read. */
OperatorPointer
PlanDerivative(Derivative                               kind,
               GaussianRequest                          request,
               const std::vector<std::vector<double>> & direction,
               const Workload &                         workload,
               const Box &                              domain);

/** The greatest measure over the scales. It has a second target if it gives the scale.
 */
OperatorPointer
PlanObjectness(const ScaleSpaceRequest & space,
               const ObjectnessRequest & request,
               const Workload &          workload,
               const Box &               domain);

/** One output, whose components go by scale and then by feature. With no `features` named, it has all. */
OperatorPointer
PlanFeatures(const ScaleSpaceRequest &        space,
             const std::vector<std::string> & features,
             const Workload &                 workload,
             const Box &                      domain);

/** The names of the components that PlanFeatures writes, such as "HessianEigenvalue0 sigma=2". */
std::vector<std::string>
FeatureNames(const ScaleSpaceRequest & space, const std::vector<std::string> & features);
} // namespace itk::fastfiltering
