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
  SetNumberOfLevels(unsigned int levels)
  {
    if (levels != m_NumberOfLevels)
    {
      m_NumberOfLevels = levels;
      const unsigned int outputs =
        std::clamp(levels, 1U, fastfiltering::MostPyramidLevels); // An update refuses others.
      for (auto level = this->GetNumberOfIndexedOutputs(); level < outputs; ++level)
      {
        this->SetNthOutput(level, this->MakeOutput(level));
      }
      this->SetNumberOfIndexedOutputs(outputs);
      this->Modified();
    }
  }
  itkGetConstMacro(NumberOfLevels, unsigned int);

protected:
  explicit GaussianPyramidImageFilter(bool laplacian = false)
    : Superclass(true)
    , m_Laplacian(laplacian)
  {
    this->SetNumberOfLevels(4);
  }
  ~GaussianPyramidImageFilter() override = default;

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
    m_Planned = fastfiltering::PlanPyramid(*this, this->MakeHierarchyRequest(), m_NumberOfLevels, m_Laplacian);
    for (unsigned int level = 0; level < m_NumberOfLevels; ++level)
    {
      fastfiltering::Place(*this->GetOutput(level), *this->GetInput(), m_Planned.placements[level]);
    }
  }

  void
  GenerateOutputRequestedRegion(DataObject * output) override
  {
    fastfiltering::RequestAlike(*this, output);
  }

  void
  GenerateInputRequestedRegion() override
  {
    using namespace fastfiltering;
    Request(this->GetInput(), RegionRead(*m_Planned.pyramid, BufferOf(*this->GetInput()), OutputBuffers(*this)));
  }

  void
  GenerateData() override
  {
    using namespace fastfiltering;
    this->RecordPlan(m_Planned.text);
    Run(*this, *m_Planned.pyramid, BufferOf(*this->GetInput()), AllocateOutputs(*this));
  }

private:
  bool                          m_Laplacian;
  unsigned int                  m_NumberOfLevels{ 0 };
  fastfiltering::PlannedPyramid m_Planned{};
};
} // namespace itk

#endif
