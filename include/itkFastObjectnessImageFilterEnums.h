/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastObjectnessImageFilterEnums_h
#define itkFastObjectnessImageFilterEnums_h

#include "FastFilteringDetail/Types.h"
#include "FastFilteringExport.h"

#include <ostream>

namespace itk
{
extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, FastObjectnessImageFilterEnums::Measure value);
                            } // namespace itk

#endif
