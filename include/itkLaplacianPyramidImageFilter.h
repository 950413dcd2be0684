/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkLaplacianPyramidImageFilter_h
#define itkLaplacianPyramidImageFilter_h

#include "itkGaussianPyramidImageFilter.h"

namespace itk
{
/** \class LaplacianPyramidImageFilter
 * \brief Splits an image into bands of scale. Output 0 is the finest band, and the last one the residual.
 *
 * Each band is a level of the Gaussian pyramid less the next, expanded back. With Reduce off nothing needs expanding,
 * and the outputs add up to the input; only a level that Even has moved by half a pixel is moved back first.
 *
 * \sa GaussianPyramidImageFilter, LaplacianPyramidReconstructionImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT LaplacianPyramidImageFilter : public GaussianPyramidImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(LaplacianPyramidImageFilter);

  using Self = LaplacianPyramidImageFilter;
  using Superclass = GaussianPyramidImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(LaplacianPyramidImageFilter);

protected:
  LaplacianPyramidImageFilter();
  ~LaplacianPyramidImageFilter() override = default;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkLaplacianPyramidImageFilter.hxx"
#endif

#endif
