/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
// The target FastFiltering::Accelerate adds this source to a program, which then starts with the overrides in place.

#include "FastFilteringOverridesExport.h"

extern "C" FastFilteringOverrides_EXPORT void
itkFastFilteringRegisterOverrides();

namespace
{
[[maybe_unused]] const bool registered = (itkFastFilteringRegisterOverrides(), true);
} // namespace
