/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkDyadicSequencyImageFilter_h
#define itkDyadicSequencyImageFilter_h

#include "itkHadamardHaarImageFilterBase.h"

namespace itk
{
/** \class DyadicSequencyImageFilter
 * \brief Filters blocks by octaves of sequency, in a few additions for each pixel.
 *
 * Choose a Preset; or name a member of the family, for Drygajlo's filter, which is that transform and then its
 * transpose; or give BandGains. Gains multiply across the axes. BlockSize is 8 by default. The filter is not shift
 * invariant.
 *
 * \sa HadamardHaarImageFilterBase, SequencyImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT DyadicSequencyImageFilter : public HadamardHaarImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DyadicSequencyImageFilter);

  using Self = DyadicSequencyImageFilter;
  using Superclass = HadamardHaarImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(DyadicSequencyImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  using PresetEnum = DyadicSequencyImageFilterEnums::Preset;

  /** With blocks of N, Lowpass, the default, has the gain 2/N on the upper half of the sequencies, and 1 on the rest.
   * Bandstop has it on the middle half, and Multiband on the middle of each half. Highpass is the input less Lowpass.
   * A preset applies while no member and no gains are set, and setting it forgets those. */
  void
  SetPreset(PresetEnum preset);
  itkGetEnumMacro(Preset, PresetEnum);
  fastFilteringEnumeratorMacro(Preset, Lowpass);
  fastFilteringEnumeratorMacro(Preset, Highpass);
  fastFilteringEnumeratorMacro(Preset, Bandstop);
  fastFilteringEnumeratorMacro(Preset, Multiband);

  /** On one axis or on all: a gain for each of the p bands, from the upper half of the sequencies down, and then that
   * of the mean, which is 1 if left out. BitPermutation moves the bands. */
  void
  SetBandGains(unsigned int axis, const std::vector<double> & values)
  {
    fastfiltering::SetOnAxis(*this, m_BandGains, axis, values);
  }
  void
  SetBandGains(const std::vector<double> & values)
  {
    fastfiltering::SetIfChanged(*this, m_BandGains, decltype(m_BandGains)(ImageDimension, values));
  }
  std::vector<double>
  GetBandGains(unsigned int axis) const
  {
    return m_BandGains[fastfiltering::VerifyAxis(*this, axis, ImageDimension)];
  }

  /** The gain at each sequency along an axis, with the other axes' gains left out. Whole axes need the input's size. */
  std::vector<double>
  GetSequencyGains(unsigned int axis) const
  {
    fastfiltering::VerifyAxis(*this, axis, ImageDimension);
    return fastfiltering::DyadicGains(*this, this->MakeFamilyRequest(), this->MakeDyadicRequest(), axis);
  }

protected:
  DyadicSequencyImageFilter();
  ~DyadicSequencyImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  fastfiltering::OperatorPointer
  MakePlan(const fastfiltering::TransformFamily & family) override;

private:
  fastfiltering::DyadicFilter
  MakeDyadicRequest() const;

  PresetEnum                       m_Preset{ PresetEnum::Lowpass };
  std::vector<std::vector<double>> m_BandGains = decltype(m_BandGains)(ImageDimension);
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkDyadicSequencyImageFilter.hxx"
#endif

#endif
