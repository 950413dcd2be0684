/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringFourier_h
#define itkFastFilteringFourier_h

#include "Fourier/Fourier.h"

#include <optional>

namespace itk::fastfiltering
{
/** The FFT filters that ITK's object factories make, if they make all that are needed. */
std::optional<FourierBackEnd>
FindFourierBackEnd();
} // namespace itk::fastfiltering

#endif
