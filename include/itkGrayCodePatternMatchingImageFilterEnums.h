/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodePatternMatchingImageFilterEnums_h
#define itkGrayCodePatternMatchingImageFilterEnums_h

#include "FastFilteringExport.h"

#include <cstdint>
#include <ostream>

namespace itk
{
/** \class GrayCodePatternMatchingImageFilterEnums
 * \brief The enumerations of GrayCodePatternMatchingImageFilter.
 * \ingroup FastFiltering
 */
class GrayCodePatternMatchingImageFilterEnums
{
public:
  /** How a window is compared with a pattern, or with a block. */
  enum class Metric : uint8_t
  {
    SquaredDifference,
    ZeroMeanSquaredDifference,
    NormalizedCorrelation
  };
};

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, GrayCodePatternMatchingImageFilterEnums::Metric value);
} // namespace itk

#endif
