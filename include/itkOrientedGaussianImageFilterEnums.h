/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkOrientedGaussianImageFilterEnums_h
#define itkOrientedGaussianImageFilterEnums_h

#include "FastFilteringDetail/Types.h"
#include "FastFilteringExport.h"

#include <ostream>

namespace itk
{
extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, OrientedGaussianImageFilterEnums::Structure value);

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, OrientedGaussianBankImageFilterEnums::Polarity value);
                            } // namespace itk

#endif
