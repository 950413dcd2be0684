/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastKernelImageFilterBase_hxx
#define itkFastKernelImageFilterBase_hxx

#include <algorithm>

namespace itk
{
template <typename TInputImage, typename TOutputImage, typename TKernel>
FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>::FastKernelImageFilterBase()
{
  this->SetRadius(1);
  m_KernelIsDefault = true;
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>::SetKernel(const KernelType & kernel)
{
  if (m_KernelIsDefault || m_PhysicalRadius || m_Kernel != kernel)
  {
    m_Kernel = kernel;
    m_KernelIsDefault = false;
    m_PhysicalRadius.reset();
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>::SetKernel(const ImageBase<ImageDimension> * image)
{
  using namespace fastfiltering;
  if (image == nullptr)
  {
    throw fastfiltering::Refusal(this->GetNameOfClass(),
                                 "Kernel is null; it must be a structuring element or an image.");
  }
  const std::vector<uint8_t> members = ReadElement(*this, UpdatedBufferOf(*image, "Kernel"));
  RadiusType                 radius = image->GetLargestPossibleRegion().GetSize();
  std::transform(radius.begin(), radius.end(), radius.begin(), [](SizeValueType size) { return size / 2; });
  KernelType kernel;
  kernel.SetRadius(radius);
  std::copy_n(members.data(), members.size(), kernel.Begin());
  this->SetKernel(kernel);
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>::SetRadius(const RadiusType & radius)
{
  using namespace fastfiltering;
  VerifyRadius(*this, ToVector<SizeValueType>(radius));
  KernelType kernel;
  kernel.SetRadius(radius);
  std::fill(kernel.Begin(), kernel.End(), 1);
  this->SetKernel(kernel);
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  GivenElement element{ ToVector<SizeValueType>(m_Kernel.GetRadius()),
                        std::vector<uint8_t>(m_Kernel.Size()),
                        m_KernelIsDefault,
                        m_PhysicalRadius,
                        ToVector<double>(this->GetInput()->GetSpacing()) };
  std::transform(
    m_Kernel.Begin(), m_Kernel.End(), element.kernel.data(), [](auto value) { return value > decltype(value){}; });
  const ImageBuffer input = BufferOf(*this->GetInput());
  const ImageBuffer output = BufferOf(*this->GetOutput());
  VerifyImages(*this, input, output);
  m_Plan = this->MakePlan(element, input, output);
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>::GenerateInputRequestedRegion()
{
  fastfiltering::RequestInput(*this, *m_Plan);
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>::GenerateData()
{
  fastfiltering::RunOnInput(*this, *m_Plan);
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Kernel: " << m_Kernel.Size() - std::count(m_Kernel.Begin(), m_Kernel.End(), 0) << " pixels\n";
  os << indent << "Radius: " << m_Kernel.GetRadius() << '\n';
  os << indent << "PhysicalRadius: " << this->GetPhysicalRadius() << '\n';
  os << indent << "Plan: " << fastfiltering::Describe(m_Plan) << '\n';
}
} // namespace itk

#endif
