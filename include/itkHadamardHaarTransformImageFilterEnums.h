/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHadamardHaarTransformImageFilterEnums_h
#define itkHadamardHaarTransformImageFilterEnums_h

#include "FastFilteringExport.h"

#include <cstdint>
#include <ostream>

namespace itk
{
/** \class HadamardHaarTransformImageFilterEnums
 * \brief The enumerations of HadamardHaarTransformImageFilter.
 * \ingroup FastFiltering
 */
class HadamardHaarTransformImageFilterEnums
{
public:
  /** The two ends of the family. */
  enum class Transform : uint8_t
  {
    Hadamard,
    Haar
  };

  /** The order of the coefficients in a block. */
  enum class Ordering : uint8_t
  {
    Natural,
    Sequency
  };

  /** The scale of the coefficients. */
  enum class Normalization : uint8_t
  {
    None,
    Orthonormal,
    Mean
  };
};

/** \class DyadicSequencyImageFilterEnums
 * \brief The enumerations of DyadicSequencyImageFilter.
 * \ingroup FastFiltering
 */
class DyadicSequencyImageFilterEnums
{
public:
  /** Filters that need no knowledge of the stages. */
  enum class Preset : uint8_t
  {
    Lowpass,
    Highpass,
    Bandstop,
    Multiband
  };
};

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, HadamardHaarTransformImageFilterEnums::Transform value);

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, HadamardHaarTransformImageFilterEnums::Ordering value);

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, HadamardHaarTransformImageFilterEnums::Normalization value);

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, DyadicSequencyImageFilterEnums::Preset value);
} // namespace itk

#endif
