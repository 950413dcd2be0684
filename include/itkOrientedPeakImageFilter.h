/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkOrientedPeakImageFilter_h
#define itkOrientedPeakImageFilter_h

#include "FastFilteringDetail/Oriented.h"
#include "itkArray.h"
#include "itkImageToImageFilter.h"
#include "itkMetaDataObject.h"
#include "itkPointSet.h"

namespace itk
{
/** \class OrientedPeakImageFilter
 * \brief Thins the response of an oriented bank to centre lines, sheets or edges, and places points on them.
 *
 * A peak is a pixel over the threshold that is stronger than its neighbours across the structure. The output is 1 at
 * the peaks, and 0 elsewhere. The input type is the bank's output type, in 2-D or 3-D.
 *
 * \sa OrientedGaussianBankImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = Image<unsigned char, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT OrientedPeakImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(OrientedPeakImageFilter);

  using Self = OrientedPeakImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(OrientedPeakImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(ImageDimension == 2 || ImageDimension == 3, "Peaks are found in 2-D and 3-D");
  using PointSetType = PointSet<Array<double>, ImageDimension>;

  /** Connects the outputs of an OrientedGaussianBankImageFilter. */
  void
  SetBank(ImageSource<TInputImage> * bank)
  {
    const auto named = [bank](const std::string & name) -> DataObject * {
      const auto names = bank ? bank->GetOutputNames() : ProcessObject::NameArray();
      const auto place = static_cast<std::size_t>(std::find(names.begin(), names.end(), name) - names.begin());
      return place < names.size() ? bank->GetOutputs()[place].GetPointer() : nullptr;
    };
    this->SetInput(bank ? bank->GetOutput() : nullptr);
    this->ProcessObject::SetInput("Orientation", named("Orientation"));
    this->ProcessObject::SetInput("Scale", named("Scale"));
  }

  /** The response that a peak must exceed; 0 by default. */
  itkSetMacro(Threshold, double);
  itkGetConstMacro(Threshold, double);

  /** A physical point for each peak in the region of the last update, placed between the pixels, in raster order.
   * Its data are the response, the scale, and then the components of the orientation. */
  PointSetType *
  GetPointSetOutput()
  {
    return m_Points;
  }

protected:
  OrientedPeakImageFilter() = default;
  ~OrientedPeakImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Threshold: " << m_Threshold << '\n';
    os << indent << "NumberOfPoints: " << m_Points->GetNumberOfPoints() << '\n';
  }

  void
  VerifyPreconditions() const override
  {
    if (!this->GetInput())
    {
      throw fastfiltering::Refusal(this->GetNameOfClass(),
                                   "Bank is not set; it must be an OrientedGaussianBankImageFilter.");
    }
    Superclass::VerifyPreconditions();
  }

  void
  VerifyInputInformation() const override
  {
    if (this->Structure() < 0)
    {
      throw fastfiltering::Refusal(this->GetNameOfClass(),
                                   "Bank is not set, or its GenerateChannelOutputs is off; it must be an "
                                   "OrientedGaussianBankImageFilter that makes them.");
    }
    if (std::isnan(m_Threshold))
    {
      throw fastfiltering::Refusal(this->GetNameOfClass(), "Threshold is nan; it must be a number.");
    }
  }

  void
  GenerateInputRequestedRegion() override
  {
    // One filter makes all three, so they must be asked for alike.
    auto region = this->GetOutput()->GetRequestedRegion();
    region.PadByRadius(1);
    region.Crop(this->GetInput()->GetLargestPossibleRegion());
    for (const auto & input : this->GetInputs())
    {
      fastfiltering::Request(static_cast<const ImageBase<ImageDimension> *>(input.GetPointer()),
                             fastfiltering::ToIORegion(region));
    }
  }

  void
  GenerateData() override
  {
    using namespace fastfiltering;
    const auto & orientation = static_cast<const Image<Vector<float, ImageDimension>, ImageDimension> &>(
      *ProcessObject::GetInput("Orientation"));
    const auto & scale = static_cast<const Image<float, ImageDimension> &>(*ProcessObject::GetInput("Scale"));
    const std::vector<double> values =
      FindPeaks(*this,
                PlacementOf(*this->GetInput()),
                this->Structure(),
                m_Threshold,
                { BufferOf(*this->GetInput()), ToIORegion(orientation), {}, ToIORegion(scale) },
                Allocate(*this->GetOutput()));
    m_Points->SetPoints(PointSetType::PointsContainer::New());
    m_Points->SetPointData(PointSetType::PointDataContainer::New());
    for (std::size_t first = 0, id = 0; first < values.size(); first += 2 * ImageDimension + 2, ++id)
    {
      ContinuousIndex<double, ImageDimension> index;
      Array<double>                           data(ImageDimension + 2);
      std::copy_n(&values[first], ImageDimension, index.begin());
      std::copy_n(&values[first + ImageDimension], data.size(), data.begin());
      m_Points->SetPoint(id, this->GetInput()->template TransformContinuousIndexToPhysicalPoint<double>(index));
      m_Points->SetPointData(id, data);
    }
  }

private:
  /** As the bank has recorded it, or negative. */
  int
  Structure() const
  {
    int structure = -1;
    if (const DataObject * orientation = ProcessObject::GetInput("Orientation"))
    {
      ExposeMetaData(orientation->GetMetaDataDictionary(), fastfiltering::StructureKey, structure);
    }
    return structure;
  }

  double                         m_Threshold{ 0 };
  typename PointSetType::Pointer m_Points{ PointSetType::New() };
};
} // namespace itk

#endif
