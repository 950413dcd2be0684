/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkLaplacianPyramidImageFilter_hxx
#define itkLaplacianPyramidImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
LaplacianPyramidImageFilter<TInputImage, TOutputImage>::LaplacianPyramidImageFilter()
  : Superclass(true)
{}
} // namespace itk

#endif
