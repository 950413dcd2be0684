/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkLaplacianPyramidReconstructionImageFilter_h
#define itkLaplacianPyramidReconstructionImageFilter_h

#include "itkHierarchicalImageFilterBase.h"

#include <set>

namespace itk
{
/** \class LaplacianPyramidReconstructionImageFilter
 * \brief Joins the bands of a Laplacian pyramid into an image.
 *
 * Give level l with SetInput(l, level), the finest first, and the parameters that the pyramid had. Levels that have not
 * been changed give back the pyramid's input, to rounding. Levels that come straight from one filter are asked for
 * whole.
 *
 * \sa HierarchicalImageFilterBase, LaplacianPyramidImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT LaplacianPyramidReconstructionImageFilter
  : public HierarchicalImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(LaplacianPyramidReconstructionImageFilter);

  using Self = LaplacianPyramidReconstructionImageFilter;
  using Superclass = HierarchicalImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(LaplacianPyramidReconstructionImageFilter);

  /** The number of inputs to join; by default 0, for as many as are set. */
  itkSetMacro(NumberOfLevels, unsigned int);
  itkGetConstMacro(NumberOfLevels, unsigned int);

protected:
  LaplacianPyramidReconstructionImageFilter();
  ~LaplacianPyramidReconstructionImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

private:
  std::vector<fastfiltering::ImageBuffer>
  LevelBuffers() const;

  unsigned int m_NumberOfLevels{ 0 };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkLaplacianPyramidReconstructionImageFilter.hxx"
#endif

#endif
