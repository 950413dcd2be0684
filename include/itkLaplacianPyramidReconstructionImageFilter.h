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
  LaplacianPyramidReconstructionImageFilter()
    : Superclass(true)
  {}
  ~LaplacianPyramidReconstructionImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "NumberOfLevels: " << m_NumberOfLevels << '\n';
  }

  void
  GenerateOutputInformation() override
  {
    Superclass::GenerateOutputInformation();
    this->RecordPlan(fastfiltering::VerifyLevels(*this, this->MakeHierarchyRequest(), this->LevelBuffers()));
  }

  void
  GenerateInputRequestedRegion() override
  {
    const auto regions =
      fastfiltering::RegionsToReconstruct(this->MakeHierarchyRequest(), this->GetNumberOfIndexedInputs());
    // A filter that makes two of the levels would let the request for one replace that for the other.
    std::multiset<const ProcessObject *> sources;
    for (unsigned int level = 0; level < regions.size(); ++level)
    {
      sources.insert(this->GetInput(level)->GetSource().GetPointer());
    }
    for (unsigned int level = 0; level < regions.size(); ++level)
    {
      const TInputImage * input = this->GetInput(level);
      const bool          shared = input->GetSource() && sources.count(input->GetSource().GetPointer()) > 1;
      fastfiltering::Request(input,
                             shared ? fastfiltering::ToIORegion(input->GetLargestPossibleRegion()) : regions[level]);
    }
  }

  void
  GenerateData() override
  {
    fastfiltering::Allocate(*this->GetOutput());
    fastfiltering::Reconstruct(*this, this->MakeHierarchyRequest(), this->LevelBuffers());
  }

private:
  std::vector<fastfiltering::ImageBuffer>
  LevelBuffers() const
  {
    const auto count = this->GetNumberOfIndexedInputs();
    if (m_NumberOfLevels != 0 && m_NumberOfLevels != count)
    {
      throw fastfiltering::Refusal(this->GetNameOfClass(),
                                   "NumberOfLevels is ",
                                   m_NumberOfLevels,
                                   "; it must be 0, or the number of inputs: ",
                                   count,
                                   '.');
    }
    std::vector<fastfiltering::ImageBuffer> levels;
    for (unsigned int level = 0; level < count; ++level)
    {
      if (this->GetInput(level) == nullptr)
      {
        throw fastfiltering::Refusal(
          this->GetNameOfClass(), "Input ", level, " is not set; every level up to ", count - 1, " must be.");
      }
      levels.push_back(fastfiltering::BufferOf(*this->GetInput(level)));
    }
    return levels;
  }

  unsigned int m_NumberOfLevels{ 0 };
};
} // namespace itk

#endif
