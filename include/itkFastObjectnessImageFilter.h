/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastObjectnessImageFilter_h
#define itkFastObjectnessImageFilter_h

#include "itkFastObjectnessImageFilterEnums.h"
#include "itkFastScaleSpaceImageFilterBase.h"

namespace itk
{
/** \class FastObjectnessImageFilter
 * \brief Enhances vessels, sheets or blobs of several sizes, by the eigenvalues of the Hessian.
 *
 * It gives what MultiScaleHessianBasedMeasureImageFilter does with a HessianToObjectnessMeasureImageFilter: the
 * greatest measure over the scales, of Hessians that are normalised across them. It stores no Hessian. By default it
 * finds bright tubes. A tube responds most at a sigma of about 0.7 times its radius.
 *
 * \sa FastScaleSpaceImageFilterBase, OrientedGaussianBankImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT FastObjectnessImageFilter : public FastScaleSpaceImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastObjectnessImageFilter);

  using Self = FastObjectnessImageFilter;
  using Superclass = FastScaleSpaceImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastObjectnessImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  using MeasureEnum = FastObjectnessImageFilterEnums::Measure;
  using ScaleImageType = Image<float, ImageDimension>;

  /** In place of Scales, the first of a geometric series. By default 0, for a pixel of the finest spacing. */
  itkSetMacro(SigmaMinimum, double);
  itkGetConstMacro(SigmaMinimum, double);

  /** The last of that series. By default 0, for four times the first. */
  itkSetMacro(SigmaMaximum, double);
  itkGetConstMacro(SigmaMaximum, double);

  /** How many scales that series has; 3 by default. */
  itkSetMacro(NumberOfSigmaSteps, unsigned int);
  itkGetConstMacro(NumberOfSigmaSteps, unsigned int);

  /** Frangi, the default, is the measure of HessianToObjectnessMeasureImageFilter. Sato is that of
   * Hessian3DToVesselnessMeasureImageFilter with its default weights, and needs none of Alpha, Beta and Gamma. */
  itkSetEnumMacro(Measure, MeasureEnum);
  itkGetEnumMacro(Measure, MeasureEnum);
  fastFilteringEnumeratorMacro(Measure, Frangi);
  fastFilteringEnumeratorMacro(Measure, Sato);

  /** 0 for blobs; 1, the default, for tubes and lines; 2 for sheets. */
  itkSetMacro(ObjectDimension, unsigned int);
  itkGetConstMacro(ObjectDimension, unsigned int);

  /** Whether the objects are brighter than their background, as by default, or darker. */
  itkSetMacro(BrightObject, bool);
  itkGetConstMacro(BrightObject, bool);
  itkBooleanMacro(BrightObject);

  /** The greater this is, the rounder a cross-section must be; 0.5 by default. With 0, any shape counts. */
  itkSetMacro(Alpha, double);
  itkGetConstMacro(Alpha, double);

  /** The greater this is, the more an object may vary along itself; 0.5 by default. */
  itkSetMacro(Beta, double);
  itkGetConstMacro(Beta, double);

  /** Curvatures well under this, in the image's grey levels, count as noise; 5 by default. With 0, none do. For an
   * image whose values lie from 0 to 1, take about 0.02. */
  itkSetMacro(Gamma, double);
  itkGetConstMacro(Gamma, double);

  /** Whether Frangi's measure, which is at most 1, is multiplied by the strongest curvature, as by default. */
  itkSetMacro(ScaleObjectnessMeasure, bool);
  itkGetConstMacro(ScaleObjectnessMeasure, bool);
  itkBooleanMacro(ScaleObjectnessMeasure);

  /** An optional image of any scalar type, on the input's grid. Where it is zero or NaN the outputs are zero, and tiles
   * that it leaves out are not filtered. */
  fastFilteringScalarInputMacro(MaskImage);

  /** Whether to make the scale output; off by default. */
  itkSetMacro(GenerateScaleOutput, bool);
  itkGetConstMacro(GenerateScaleOutput, bool);
  itkBooleanMacro(GenerateScaleOutput);

  /** The sigma with the greatest measure, or the first of equals. It is 0 where no scale responds. */
  ScaleImageType *
  GetScaleOutput()
  {
    return static_cast<ScaleImageType *>(this->ProcessObject::GetOutput("Scale"));
  }

protected:
  FastObjectnessImageFilter();
  ~FastObjectnessImageFilter() override = default;

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(const ProcessObject::DataObjectIdentifierType & name) override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  VerifyInputInformation() const override;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

private:
  double       m_SigmaMinimum{ 0 };
  double       m_SigmaMaximum{ 0 };
  unsigned int m_NumberOfSigmaSteps{ 3 };
  MeasureEnum  m_Measure{ MeasureEnum::Frangi };
  unsigned int m_ObjectDimension{ 1 };
  bool         m_BrightObject{ true };
  double       m_Alpha{ 0.5 };
  double       m_Beta{ 0.5 };
  double       m_Gamma{ 5 };
  bool         m_ScaleObjectnessMeasure{ true };
  bool         m_GenerateScaleOutput{ false };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastObjectnessImageFilter.hxx"
#endif

#endif
