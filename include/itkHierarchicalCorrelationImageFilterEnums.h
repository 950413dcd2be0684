/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHierarchicalCorrelationImageFilterEnums_h
#define itkHierarchicalCorrelationImageFilterEnums_h

#include "FastFilteringDetail/Types.h"
#include "FastFilteringExport.h"

#include <ostream>

namespace itk
{
extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, HierarchicalCorrelationImageFilterEnums::Type value);

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, HierarchicalCorrelationImageFilterEnums::Operator value);
                            } // namespace itk

#endif
