/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodeKernelBankImageFilter_hxx
#define itkGrayCodeKernelBankImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
GrayCodeKernelBankImageFilter<TInputImage, TOutputImage>::SetSeeds(const std::vector<std::vector<double>> & seeds)
{
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    this->SetSeeds(axis, seeds);
  }
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeKernelBankImageFilter<TInputImage, TOutputImage>::SetAlphas(const std::vector<int> & alphas)
{
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    this->SetAlphas(axis, alphas);
  }
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeKernelBankImageFilter<TInputImage, TOutputImage>::LearnPriorities(const ImageBase<ImageDimension> * image,
                                                                          const ImageBase<ImageDimension> * pattern)
{
  using namespace fastfiltering;
  const auto samples = UpdatedBufferOf(image, "The image");
  const auto wanted = UpdatedBufferOf(pattern, "The pattern");
  if (!samples || !wanted)
  {
    throw fastfiltering::Refusal(this->GetNameOfClass(),
                                 "LearnPriorities got a null pointer; it needs an image and a pattern.");
  }
  this->SetPriorities(fastfiltering::LearnPriorities(*this, this->MakeFamilyRequest(), *samples, *wanted));
}

template <typename TInputImage, typename TOutputImage>
auto
GrayCodeKernelBankImageFilter<TInputImage, TOutputImage>::GetKernelImage(unsigned int i) const ->
  typename KernelImageType::Pointer
{
  using namespace fastfiltering;
  const std::size_t number = this->Kernels()[VerifyBelow(*this, "the kernel's number", i, this->Kernels().size())];
  return ToImage<KernelImageType>(m_KernelSize, KernelWeights(*this, this->MakeFamilyRequest(), number));
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeKernelBankImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  using fastfiltering::Printed;
  Superclass::PrintSelf(os, indent);
  os << indent << "KernelSize: " << m_KernelSize << '\n';
  os << indent << "NumberOfKernels: " << m_NumberOfKernels << '\n';
  os << indent << "Seeds: " << Printed(m_Seeds) << '\n';
  os << indent << "Alphas: " << Printed(m_Alphas) << '\n';
  os << indent << "Ordering: " << m_Ordering << '\n';
  os << indent << "Priorities: " << Printed(m_Priorities) << '\n';
  os << indent << "Plan: " << this->GetPlan() << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeKernelBankImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  VerifyImages(*this, BufferOf(*this->GetInput()), BufferOf(*this->GetInput()));
  m_Kernels.clear();
  this->GetOutput()->SetVectorLength(static_cast<unsigned int>(this->Kernels().size()));
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeKernelBankImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  using namespace fastfiltering;
  Request(this->GetInput(),
          RegionRead(this->MakeFamilyRequest(), BufferOf(*this->GetInput()), BufferOf(*this->GetOutput())));
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeKernelBankImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  using namespace fastfiltering;
  m_Plan = PlanBank(
    *this, this->MakeFamilyRequest(), this->Kernels(), BufferOf(*this->GetInput()), BufferOf(*this->GetOutput()));
  RunOnInput(*this, *m_Plan);
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::KernelFamily
GrayCodeKernelBankImageFilter<TInputImage, TOutputImage>::MakeFamilyRequest() const
{
  using namespace fastfiltering;
  return { { ImageDimension, ToIndex(m_KernelSize, 1), ToPerAxis(m_Seeds), ToPerAxis(m_Alphas) },
           UpdatedBufferOf(this->GetSeedImage(), "SeedImage") };
}

template <typename TInputImage, typename TOutputImage>
const std::vector<std::size_t> &
GrayCodeKernelBankImageFilter<TInputImage, TOutputImage>::Kernels() const
{
  if (m_Kernels.empty() || m_KernelsTime != this->GetMTime())
  {
    m_Kernels =
      fastfiltering::ChooseKernels(*this, this->MakeFamilyRequest(), { m_NumberOfKernels, m_Ordering, m_Priorities });
    m_KernelsTime = this->GetMTime();
  }
  return m_Kernels;
}
} // namespace itk

#endif
