/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodePatternMatchingImageFilterEnums_h
#define itkGrayCodePatternMatchingImageFilterEnums_h

#include "FastFilteringDetail/Types.h"
#include "FastFilteringExport.h"

#include <ostream>

namespace itk
{
extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, GrayCodePatternMatchingImageFilterEnums::Metric value);
                            } // namespace itk

#endif
