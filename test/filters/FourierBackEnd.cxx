// ITK's FFT filter, which the tests compare with, needs a back end. Inside ITK's own build, nothing registers one but
// the test driver, which these tests do not use.
#ifndef ITK_FFTIMAGEFILTERINIT_FACTORY_REGISTER_MANAGER
#  if __has_include("itkPocketFFTImageFilterInitFactory.h")
#    include "itkPocketFFTImageFilterInitFactory.h"
using BuiltInFactory = itk::PocketFFTImageFilterInitFactory;
#  else
#    include "itkVnlFFTImageFilterInitFactory.h"
using BuiltInFactory = itk::VnlFFTImageFilterInitFactory;
#  endif

namespace
{
const auto factory = BuiltInFactory::New();
}
#endif
