/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianFeaturesImageFilter_h
#define itkFastGaussianFeaturesImageFilter_h

#include "itkFastScaleSpaceImageFilterBase.h"

namespace itk
{
/** \class FastGaussianFeaturesImageFilter
 * \brief A stack of Gaussian features at several scales, for classifying pixels.
 *
 * The output's components go by scale, and then by feature. At a scale s the features are:
 *
 * - Smoothed, GradientMagnitude and Laplacian, with a sigma of s;
 * - DifferenceOfGaussians: the image smoothed by s, less the image smoothed by 1.6 s;
 * - HessianEigenvalues, with a sigma of s: one for each axis, from the greatest down;
 * - StructureTensorEigenvalues, in the same order: the gradient has a sigma of s / 2, and its products are smoothed by
 * s.
 *
 * Derivatives are not normalised across scales.
 *
 * \sa FastScaleSpaceImageFilterBase
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = VectorImage<fastfiltering::RealComponentOf<TInputImage>, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastGaussianFeaturesImageFilter
  : public FastScaleSpaceImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGaussianFeaturesImageFilter);

  using Self = FastGaussianFeaturesImageFilter;
  using Superclass = FastScaleSpaceImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastGaussianFeaturesImageFilter);

  /** The names of the features, in the order in which they are wanted. Case and underscores do not count. By default
   * the list is empty, for all six. */
  void
  SetFeatures(const std::vector<std::string> & names)
  {
    fastfiltering::SetIfChanged(*this, m_Features, names);
  }
  std::vector<std::string>
  GetFeatures() const
  {
    return m_Features;
  }

  /** How many components the output has. It is known after UpdateOutputInformation(). */
  unsigned int
  GetNumberOfFeatures() const
  {
    return static_cast<unsigned int>(m_ComponentNames.size());
  }

  /** The name of one of them, such as "HessianEigenvalue0 sigma=2". */
  std::string
  GetFeatureName(unsigned int component) const
  {
    return m_ComponentNames[fastfiltering::VerifyBelow(*this, "the component", component, m_ComponentNames.size())];
  }

protected:
  FastGaussianFeaturesImageFilter() = default;
  ~FastGaussianFeaturesImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

private:
  std::vector<std::string> m_Features{};
  std::vector<std::string> m_ComponentNames{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGaussianFeaturesImageFilter.hxx"
#endif

#endif
