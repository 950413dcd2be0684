/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGaussianPyramidImageFilter_hxx
#define itkGaussianPyramidImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
GaussianPyramidImageFilter<TInputImage, TOutputImage>::SetNumberOfLevels(unsigned int levels)
{
  if (levels != m_NumberOfLevels)
  {
    m_NumberOfLevels = levels;
    const unsigned int outputs = std::clamp(levels, 1U, fastfiltering::MostPyramidLevels); // An update refuses others.
    for (auto level = this->GetNumberOfIndexedOutputs(); level < outputs; ++level)
    {
      this->SetNthOutput(level, this->MakeOutput(level));
    }
    this->SetNumberOfIndexedOutputs(outputs);
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
GaussianPyramidImageFilter<TInputImage, TOutputImage>::GaussianPyramidImageFilter(bool laplacian)
  : Superclass(true)
  , m_Laplacian(laplacian)
{
  this->SetNumberOfLevels(4);
}

template <typename TInputImage, typename TOutputImage>
void
GaussianPyramidImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "NumberOfLevels: " << m_NumberOfLevels << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
GaussianPyramidImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  this->Adopt(fastfiltering::PlanPyramid(*this, this->MakeHierarchyRequest(), m_NumberOfLevels, m_Laplacian));
}

template <typename TInputImage, typename TOutputImage>
void
GaussianPyramidImageFilter<TInputImage, TOutputImage>::GenerateOutputRequestedRegion(DataObject * output)
{
  fastfiltering::RequestAlike(*this, output);
}
} // namespace itk

#endif
