/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodeBlockMatchingImageFilter_hxx
#define itkGrayCodeBlockMatchingImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
GrayCodeBlockMatchingImageFilter<TInputImage, TOutputImage>::GrayCodeBlockMatchingImageFilter()
{
  this->SetPrimaryInputName("FixedImage");
  this->AddRequiredInputName("MovingImage");
  this->AddOptionalInputName("MaskImage");
  this->ProcessObject::SetOutput("Score", ScoreImageType::New());
}

template <typename TInputImage, typename TOutputImage>
DataObject::Pointer
GrayCodeBlockMatchingImageFilter<TInputImage, TOutputImage>::MakeOutput(
  const ProcessObject::DataObjectIdentifierType & name)
{
  return name == "Score" ? DataObject::Pointer(ScoreImageType::New()) : Superclass::MakeOutput(name);
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeBlockMatchingImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Metric: " << m_Metric << '\n';
  os << indent << "BlockSize: " << m_BlockSize << '\n';
  os << indent << "BlockStride: " << m_BlockStride << '\n';
  os << indent << "SearchRadius: " << m_SearchRadius << '\n';
  os << indent << "Subpixel: " << (m_Subpixel ? "On" : "Off") << '\n';
  os << indent << "Plan: " << m_Plan << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeBlockMatchingImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() const
{
  fastfiltering::VerifySameGrid(*this, this->GetMovingImage(), "MovingImage");
  fastfiltering::VerifySameGrid(*this, this->GetMaskImage(), "MaskImage");
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeBlockMatchingImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  const Placement blocks = PlaceBlocks(*this, this->MakeRequest());
  this->GetOutput()->SetNumberOfComponentsPerPixel(ImageDimension);
  Place(*this->GetOutput(), *this->GetInput(), blocks);
  Place(*this->GetScoreOutput(), *this->GetInput(), blocks);
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeBlockMatchingImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  // The moving image is last, so that it has its way if it is also one of the others.
  using namespace fastfiltering;
  const ImageIORegion blocks = ToIORegion(this->GetOutput()->GetRequestedRegion());
  Request(this->GetInput(), RegionOfBlocks(this->MakeRequest(), blocks));
  Request(this->GetMaskImage(), RegionOfBlocks(this->MakeRequest(), blocks));
  Request(this->GetMovingImage(), RegionSearched(this->MakeRequest(), blocks));
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeBlockMatchingImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  using namespace fastfiltering;
  const ImageBuffer moving = ScalarBufferOf(*this->GetMovingImage(), "MovingImage");
  const auto        mask = ScalarBufferOf(this->GetMaskImage(), "MaskImage");
  m_Plan = Run(*this,
               this->MakeRequest(),
               BufferOf(*this->GetInput()),
               moving,
               mask,
               Allocate(*this->GetOutput()),
               Allocate(*this->GetScoreOutput()));
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::BlockMatching
GrayCodeBlockMatchingImageFilter<TInputImage, TOutputImage>::MakeRequest() const
{
  using namespace fastfiltering;
  SizeType stride = m_BlockStride;
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    stride[axis] = stride[axis] > 0 ? stride[axis] : m_BlockSize[axis];
  }
  return {
    { m_Metric, ImageDimension, ToIndex(m_BlockSize, 1), ToIndex(stride, 1), ToIndex(m_SearchRadius, 0), m_Subpixel },
    PlacementOf(*this->GetInput())
  };
}
} // namespace itk

#endif
