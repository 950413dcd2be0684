/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodeKernelBankImageFilterEnums_h
#define itkGrayCodeKernelBankImageFilterEnums_h

#include "FastFilteringExport.h"

#include <cstdint>
#include <ostream>

namespace itk
{
/** \class GrayCodeKernelBankImageFilterEnums
 * \brief The enumerations of GrayCodeKernelBankImageFilter.
 * \ingroup FastFiltering
 */
class GrayCodeKernelBankImageFilterEnums
{
public:
  /** Which kernels come first. */
  enum class Ordering : uint8_t
  {
    Sequency,
    Greedy,
    Optimal
  };
};

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, GrayCodeKernelBankImageFilterEnums::Ordering value);
} // namespace itk

#endif
