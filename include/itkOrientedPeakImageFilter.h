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
 * A peak is a pixel over the threshold that is stronger than its neighbours across the structure, where the image shows
 * that structure on both sides. The output is 1 at the peaks, and 0 elsewhere. The input type is the bank's output
 * type, in 2-D or 3-D.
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
  SetBank(ImageSource<TInputImage> * bank);

  /** The response that a peak must exceed; 0 by default. */
  itkSetMacro(Threshold, double);
  itkGetConstMacro(Threshold, double);

  /** A long kernel also responds where only one of its ends meets something, as around a spot or past the end of a
   * vessel. So the middle of the kernel and each of its halves must respond by this share of the whole. From 0, which
   * checks nothing, to 1; 0.4 by default. */
  itkSetMacro(MinimumContinuity, double);
  itkGetConstMacro(MinimumContinuity, double);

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
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  VerifyPreconditions() const override;

  void
  VerifyInputInformation() const override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

private:
  /** As the bank has recorded it, or null. */
  fastfiltering::OrientedPlanPointer
  BankPlan() const;

  double                         m_Threshold{ 0 };
  double                         m_MinimumContinuity{ 0.4 };
  typename PointSetType::Pointer m_Points{ PointSetType::New() };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkOrientedPeakImageFilter.hxx"
#endif

#endif
