/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringKeys_hxx
#define itkFastFilteringKeys_hxx

#include "itkBinaryBallStructuringElement.h"
#include "itkFastFilteringKeys.h"

namespace itk::fastfiltering
{
template <typename TImage, typename TElement>
void
AddMorphologyKeys(FastFilteringFactory & factory)
{
  factory.AddOverrides<GrayscaleDilateImageFilter<TImage, TImage, TElement>,
                       GrayscaleErodeImageFilter<TImage, TImage, TElement>,
                       GrayscaleMorphologicalOpeningImageFilter<TImage, TImage, TElement>,
                       GrayscaleMorphologicalClosingImageFilter<TImage, TImage, TElement>,
                       MorphologicalGradientImageFilter<TImage, TImage, TElement>,
                       BinaryDilateImageFilter<TImage, TImage, TElement>,
                       BinaryErodeImageFilter<TImage, TImage, TElement>>();
}

template <typename TPixel, unsigned int VDimension>
void
AddKeys(FastFilteringFactory & factory)
{
  using ImageType = Image<TPixel, VDimension>;
  using FloatImageType = Image<float, VDimension>;
  using BallType = BinaryBallStructuringElement<TPixel, VDimension>;

  AddMorphologyKeys<ImageType, FlatStructuringElement<VDimension>>(factory); // as Python and SimpleITK have them
  if constexpr (std::is_same_v<TPixel, float>)
  {
    AddMorphologyKeys<ImageType, BallType>(factory); // as ANTs has them
  }
  if constexpr (std::is_same_v<TPixel, unsigned char>)
  {
    factory.AddOverrides<BinaryDilateImageFilter<ImageType, ImageType, BallType>,
                         BinaryErodeImageFilter<ImageType, ImageType, BallType>>(); // as ITK's examples have them
  }
  // The filters that are made of recursions work in float, whatever their input.
  factory.AddOverrides<MedianImageFilter<ImageType, ImageType>,
                       MeanImageFilter<ImageType, ImageType>,
                       DiscreteGaussianImageFilter<ImageType, FloatImageType>,
                       RecursiveGaussianImageFilter<ImageType, FloatImageType>>();
  if constexpr (std::is_floating_point_v<TPixel>)
  {
    factory.AddOverrides<DiscreteGaussianImageFilter<ImageType, ImageType>,
                         RecursiveGaussianImageFilter<ImageType, ImageType>,
                         ConvolutionImageFilter<ImageType>,
                         FFTConvolutionImageFilter<ImageType>>();
  }
}
} // namespace itk::fastfiltering

#endif
