/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastConvolutionImageFilterEnums_h
#define itkFastConvolutionImageFilterEnums_h

#include "FastFilteringDetail/Types.h"
#include "FastFilteringExport.h"

#include <ostream>

namespace itk
{
extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, FastConvolutionImageFilterEnums::Method value);

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, ReshufflingConvolutionImageFilterEnums::Access value);
                            } // namespace itk

#endif
