#include "itkFastConvolutionImageFilter.h"

#if defined(HWY_VERSION_GE) || defined(HWY_MAJOR) || defined(HWY_DISABLED_TARGETS) || defined(HWY_SHARED_DEFINE) ||    \
  defined(HWY_STATIC_DEFINE)
#  error "Highway has leaked into the user's code"
#endif

// This program registers none of ITK's factories, and still has the FFT.
int
main()
try
{
  using ImageType = itk::Image<short, 2>;
  const auto image = ImageType::New();
  image->SetRegions(itk::Size<2>::Filled(101));
  image->Allocate();
  image->FillBuffer(2);
  const auto filter = itk::FastConvolutionImageFilter<ImageType, ImageType, itk::Image<int, 2>>::New();
  filter->SetInput(image);
  filter->SetKernelImage(image);
  filter->SetMethodToFFT();
  filter->Update();
  std::cout << filter->GetPlan() << '\n';
  return filter->GetOutput()->GetPixel({ 0, 0 }) == 4 * 101 * 101 ? EXIT_SUCCESS : EXIT_FAILURE;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
