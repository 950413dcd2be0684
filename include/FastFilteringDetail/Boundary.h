/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringBoundary_h
#define itkFastFilteringBoundary_h

#include "FastFilteringDetail/Bridge.h"
#include "itkConstantBoundaryCondition.h"
#include "itkDefaultConvertPixelTraits.h"
#include "itkPeriodicBoundaryCondition.h"
#include "itkZeroFluxNeumannBoundaryCondition.h"

#include <typeinfo>

namespace itk::fastfiltering
{
/** The engine fills ITK's three standard conditions itself. A subclass may override anything, so it is called back. */
template <typename TImage>
Boundary
ToBoundary(const ImageBoundaryCondition<TImage> & condition, const TImage & image)
{
  using PixelType = typename TImage::PixelType;
  using Traits = DefaultConvertPixelTraits<PixelType>;

  if (typeid(condition) == typeid(ZeroFluxNeumannBoundaryCondition<TImage>))
  {
    return { Boundary::Rule::Replicate };
  }
  if (typeid(condition) == typeid(PeriodicBoundaryCondition<TImage>))
  {
    return { Boundary::Rule::Periodic };
  }
  if (typeid(condition) == typeid(ConstantBoundaryCondition<TImage>))
  {
    const PixelType & constant = static_cast<const ConstantBoundaryCondition<TImage> &>(condition).GetConstant();
    Boundary          boundary{ Boundary::Rule::Constant };
    for (unsigned int component = 0; component < NumericTraits<PixelType>::GetLength(constant); ++component)
    {
      boundary.constant.push_back(static_cast<double>(Traits::GetNthComponent(component, constant)));
    }
    return boundary;
  }
  return { Boundary::Rule::Callback, {}, [&condition, &image](const IndexValueType * position, unsigned int component) {
            typename TImage::IndexType index;
            index.SetIndex(position);
            return static_cast<double>(Traits::GetNthComponent(component, condition.GetPixel(index, &image)));
          } };
}
} // namespace itk::fastfiltering

#endif
