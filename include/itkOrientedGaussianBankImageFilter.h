/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkOrientedGaussianBankImageFilter_h
#define itkOrientedGaussianBankImageFilter_h

#include "FastFilteringDetail/Parameters.h"
#include "itkMetaDataObject.h"
#include "itkOrientedGaussianImageFilterBase.h"

namespace itk
{
/** \class OrientedGaussianBankImageFilter
 * \brief The strongest response of long, thin Gaussian filters at all orientations, and at any curvatures and scales.
 *
 * Each combination is a channel. Tiles pass through all of them and keep the running best, so memory does not grow with
 * their number. Responses are comparable across scales.
 *
 * \sa OrientedGaussianImageFilterBase, OrientedPeakImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT OrientedGaussianBankImageFilter
  : public OrientedGaussianImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(OrientedGaussianBankImageFilter);

  using Self = OrientedGaussianBankImageFilter;
  using Superclass = OrientedGaussianImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(OrientedGaussianBankImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  using PolarityEnum = OrientedGaussianBankImageFilterEnums::Polarity;
  using OrientationType = Vector<double, ImageDimension>;
  using OrientationImageType = Image<Vector<float, ImageDimension>, ImageDimension>;
  using DetailImageType = Image<float, ImageDimension>;
  using ResponsesImageType = VectorImage<typename TOutputImage::PixelType, ImageDimension>;

  /** How many orientations cover the half circle, from an angle of 0, or the half sphere. By default 0, for as many as
   * the elongation needs. */
  itkSetMacro(NumberOfOrientations, unsigned int);
  itkGetConstMacro(NumberOfOrientations, unsigned int);

  /** In 2-D, the signed curvatures to try; list both signs to find bends either way. By default only 0. */
  void
  SetCurvatures(const std::vector<double> & values)
  {
    fastfiltering::SetIfChanged(*this, m_Curvatures, values);
  }
  std::vector<double>
  GetCurvatures() const
  {
    return m_Curvatures;
  }

  /** The values of SigmaAcross to try, each with SigmaAlong in proportion. By default only SigmaAcross itself. If that
   * is not set, the first of these stands for it. */
  void
  SetScales(const std::vector<double> & values)
  {
    fastfiltering::SetIfChanged(*this, m_Scales, values);
  }
  std::vector<double>
  GetScales() const
  {
    return m_Scales;
  }

  /** Bright takes the greatest response, and Dark the greatest of their negatives. Both, the default, takes the
   * greatest magnitude. */
  itkSetEnumMacro(Polarity, PolarityEnum);
  itkGetEnumMacro(Polarity, PolarityEnum);
  fastFilteringEnumeratorMacro(Polarity, Both);
  fastFilteringEnumeratorMacro(Polarity, Bright);
  fastFilteringEnumeratorMacro(Polarity, Dark);

  /** For Line and Sheet, from 0, the default, to 1: how much to take off of what an edge would explain, or for a tube
   * also a plate. At 1 those give next to nothing, and the centre of the true structure keeps its response. */
  itkSetMacro(Selectivity, double);
  itkGetConstMacro(Selectivity, double);

  /** An optional image of any scalar type, on the input's grid. Where it is zero or NaN all outputs are zero, and tiles
   * that it leaves out cost nothing. */
  fastFilteringScalarInputMacro(MaskImage);

  /** Whether to make the orientation, curvature and scale outputs, as by default. Without them the filter is faster, so
   * the Python function, which returns only the response, leaves them out. */
  itkSetMacro(GenerateChannelOutputs, bool);
  itkGetConstMacro(GenerateChannelOutputs, bool);
  itkBooleanMacro(GenerateChannelOutputs);

  /** Whether to make the responses output; off by default. */
  itkSetMacro(GenerateResponsesOutput, bool);
  itkGetConstMacro(GenerateResponsesOutput, bool);
  itkBooleanMacro(GenerateResponsesOutput);

  /** The physical unit vector of the strongest channel, refined between the samples: the normal of a Sheet, that of an
   * Edge towards its brighter side (by the polarity that won), or else the tangent. */
  OrientationImageType *
  GetOrientationOutput()
  {
    return static_cast<OrientationImageType *>(this->ProcessObject::GetOutput("Orientation"));
  }

  /** Its curvature, towards that normal. This is made only in 2-D. */
  DetailImageType *
  GetCurvatureOutput()
  {
    return static_cast<DetailImageType *>(this->ProcessObject::GetOutput("Curvature"));
  }

  /** Its SigmaAcross. */
  DetailImageType *
  GetScaleOutput()
  {
    return static_cast<DetailImageType *>(this->ProcessObject::GetOutput("Scale"));
  }

  /** The signed response of every channel: scale by scale, then curvature by curvature, then by orientation. */
  ResponsesImageType *
  GetResponsesOutput()
  {
    return static_cast<ResponsesImageType *>(this->ProcessObject::GetOutput("Responses"));
  }

  /** How many channels the last update had. */
  unsigned int
  GetNumberOfChannels() const
  {
    return static_cast<unsigned int>(this->Planned().orientations.size());
  }

  /** The orientation of one of them, as OrientedGaussianImageFilter takes it. In 3-D each scale has directions of its
   * own, which follow the image's grid. */
  OrientationType
  GetChannelOrientation(unsigned int channel) const
  {
    fastfiltering::VerifyBelow(*this, "the channel", channel, this->GetNumberOfChannels());
    return OrientationType(this->Planned().orientations[channel].data());
  }

  /** About how many bytes an update of the output's requested region takes, besides the input and the outputs. That is
   * under 16 MB for each thread, unless a kernel is very long. */
  double
  EstimateScratchBytes();

protected:
  OrientedGaussianBankImageFilter();
  ~OrientedGaussianBankImageFilter() override = default;

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(const ProcessObject::DataObjectIdentifierType & name) override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  VerifyInputInformation() const override;

  void
  AddChannels(fastfiltering::OrientedRequest & request) const override;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

private:
  TInputImage *
  GetSharedImage()
  {
    return static_cast<TInputImage *>(this->ProcessObject::GetOutput(fastfiltering::BankImageName));
  }

  unsigned int        m_NumberOfOrientations{ 0 };
  std::vector<double> m_Curvatures{};
  std::vector<double> m_Scales{};
  PolarityEnum        m_Polarity{ PolarityEnum::Both };
  double              m_Selectivity{ 0 };
  bool                m_GenerateChannelOutputs{ true };
  bool                m_GenerateResponsesOutput{ false };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkOrientedGaussianBankImageFilter.hxx"
#endif

#endif
