/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGaussianPyramidImageFilter_h
#define itkGaussianPyramidImageFilter_h

#include "itkHierarchicalImageFilterBase.h"

namespace itk
{
/** \class GaussianPyramidImageFilter
 * \brief The levels of Burt's hierarchy. Output l is level l, and output 0 the input itself.
 *
 * Reduce is on by default. Images may have any size, and each level's geometry says where its nodes lie.
 *
 * \sa HierarchicalImageFilterBase, LaplacianPyramidImageFilter, FastMultiResolutionPyramidImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT GaussianPyramidImageFilter : public HierarchicalImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GaussianPyramidImageFilter);

  using Self = GaussianPyramidImageFilter;
  using Superclass = HierarchicalImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(GaussianPyramidImageFilter);

  /** The number of outputs; 4 by default. */
  void
  SetNumberOfLevels(unsigned int levels);
  itkGetConstMacro(NumberOfLevels, unsigned int);

protected:
  explicit GaussianPyramidImageFilter(bool laplacian = false);
  ~GaussianPyramidImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  GenerateOutputInformation() override;

  void
  GenerateOutputRequestedRegion(DataObject * output) override;

private:
  bool         m_Laplacian;
  unsigned int m_NumberOfLevels{ 0 };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGaussianPyramidImageFilter.hxx"
#endif

#endif
