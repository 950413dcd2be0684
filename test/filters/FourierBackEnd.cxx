// Inside ITK's own build, nothing registers an FFT back end but the test driver, which these tests do not use.
#ifndef ITK_FFTIMAGEFILTERINIT_FACTORY_REGISTER_MANAGER
#  include "itkVnlFFTImageFilterInitFactory.h"

namespace
{
const auto factory = itk::VnlFFTImageFilterInitFactory::New();
}
#endif
