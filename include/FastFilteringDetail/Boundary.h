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
Border
ToBorder(const ImageBoundaryCondition<TImage> & condition, const TImage & image)
{
  using PixelType = typename TImage::PixelType;
  using Traits = DefaultConvertPixelTraits<PixelType>;

  if (typeid(condition) == typeid(ZeroFluxNeumannBoundaryCondition<TImage>))
  {
    return { BorderRule::Replicate };
  }
  if (typeid(condition) == typeid(PeriodicBoundaryCondition<TImage>))
  {
    return { BorderRule::Periodic };
  }
  if (typeid(condition) == typeid(ConstantBoundaryCondition<TImage>))
  {
    const PixelType & constant = static_cast<const ConstantBoundaryCondition<TImage> &>(condition).GetConstant();
    Border            border{ BorderRule::Zero };
    for (unsigned int component = 0; component < NumericTraits<PixelType>::GetLength(constant); ++component)
    {
      border.constant.push_back(static_cast<double>(Traits::GetNthComponent(component, constant)));
    }
    return border;
  }
  return { BorderRule::Zero, {}, [&condition, &image](const Index & position, Coordinate component) {
            typename TImage::IndexType index;
            std::copy_n(position.begin(), TImage::ImageDimension, index.begin());
            return static_cast<double>(
              Traits::GetNthComponent(static_cast<int>(component), condition.GetPixel(index, &image)));
          } };
}
} // namespace itk::fastfiltering

#endif
