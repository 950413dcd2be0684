/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkOrientedGaussianImageFilterEnums_h
#define itkOrientedGaussianImageFilterEnums_h

#include "FastFilteringExport.h"

#include <cstdint>
#include <ostream>

namespace itk
{
/** \class OrientedGaussianImageFilterEnums
 * \brief The enumerations of OrientedGaussianImageFilter.
 * \ingroup FastFiltering
 */
class OrientedGaussianImageFilterEnums
{
public:
  /** What the filter responds to. */
  enum class Structure : uint8_t
  {
    Edge,
    Line,
    Sheet,
    Smooth
  };
};

/** \class OrientedGaussianBankImageFilterEnums
 * \brief The enumerations of OrientedGaussianBankImageFilter.
 * \ingroup FastFiltering
 */
class OrientedGaussianBankImageFilterEnums
{
public:
  /** Which sign of the response counts. */
  enum class Polarity : uint8_t
  {
    Both,
    Bright,
    Dark
  };
};

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, OrientedGaussianImageFilterEnums::Structure value);

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, OrientedGaussianBankImageFilterEnums::Polarity value);
} // namespace itk

#endif
