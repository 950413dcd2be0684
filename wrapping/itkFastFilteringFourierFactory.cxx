/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#if __has_include("itkPocketFFTComplexToComplexFFTImageFilter.h")
#  include "itkPocketFFTComplexToComplexFFTImageFilter.h"
using BuiltInFactory = itk::FFTImageFilterFactory<itk::PocketFFTComplexToComplexFFTImageFilter>;
#else
#  include "itkVnlComplexToComplexFFTImageFilter.h"
using BuiltInFactory = itk::FFTImageFilterFactory<itk::VnlComplexToComplexFFTImageFilter>;
#endif

/** ITK registers its back ends only when Python loads ITKFFT. Any that were registered earlier keep their rank. */
void
FastFilteringRegisterFourierFactory() // NOLINT(misc-use-internal-linkage): SWIG declares it.
{
  BuiltInFactory::RegisterOneFactory();
}
