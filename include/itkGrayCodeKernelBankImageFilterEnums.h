/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodeKernelBankImageFilterEnums_h
#define itkGrayCodeKernelBankImageFilterEnums_h

#include "FastFilteringDetail/Types.h"
#include "FastFilteringExport.h"

#include <ostream>

namespace itk
{
extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, GrayCodeKernelBankImageFilterEnums::Ordering value);
                            } // namespace itk

#endif
