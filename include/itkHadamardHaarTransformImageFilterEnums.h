/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHadamardHaarTransformImageFilterEnums_h
#define itkHadamardHaarTransformImageFilterEnums_h

#include "FastFilteringDetail/Types.h"
#include "FastFilteringExport.h"

#include <ostream>

namespace itk
{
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
