/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringKeys_h
#define itkFastFilteringKeys_h

#include "itkFastFilteringFactory.h"

namespace itk::fastfiltering
{
/** Adds the instantiations that programs commonly ask for. Each brings all of ITK's code for the class, to fall back
 * on, so the build compiles each pixel type and dimension by itself. */
template <typename TPixel, unsigned int VDimension>
void
AddKeys(FastFilteringFactory & factory);
} // namespace itk::fastfiltering

#endif
