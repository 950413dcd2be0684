/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastConvolutionImageFilterEnums_h
#define itkFastConvolutionImageFilterEnums_h

#include "FastFilteringExport.h"

#include <cstdint>
#include <ostream>

namespace itk
{
/** \class FastConvolutionImageFilterEnums
 * \brief The enumerations of FastConvolutionImageFilter.
 * \ingroup FastFiltering
 */
class FastConvolutionImageFilterEnums
{
public:
  /** How the convolution is computed. All methods give the same result, to rounding or within the tolerance. */
  enum class Method : uint8_t
  {
    Automatic,
    Direct,
    Separable,
    Reshuffled,
    FFT,
    Hierarchical
  };
};

/** \class ReshufflingConvolutionImageFilterEnums
 * \brief The enumerations of ReshufflingConvolutionImageFilter.
 * \ingroup FastFiltering
 */
class ReshufflingConvolutionImageFilterEnums
{
public:
  /** Whether each output gathers its inputs, or each input scatters to its outputs. */
  enum class Access : uint8_t
  {
    SingleOutput,
    SingleInput
  };
};

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, FastConvolutionImageFilterEnums::Method value);

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, ReshufflingConvolutionImageFilterEnums::Access value);
} // namespace itk

#endif
