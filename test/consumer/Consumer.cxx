#include "itkFastConvolutionImageFilter.h"

#if defined(HWY_VERSION_GE) || defined(HWY_MAJOR) || defined(HWY_DISABLED_TARGETS) || defined(HWY_SHARED_DEFINE) ||    \
  defined(HWY_STATIC_DEFINE)
#  error "Highway has leaked into the user's code"
#endif

// This program registers no FFT back end, so the large kernel must be convolved without one.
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
  filter->Update();
  std::cout << filter->GetPlan() << '\n';
  const bool withoutFft = filter->GetSelectedMethod() != itk::FastConvolutionImageFilterEnums::Method::FFT;
  return withoutFft && filter->GetOutput()->GetPixel({ 0, 0 }) == 4 * 101 * 101 ? EXIT_SUCCESS : EXIT_FAILURE;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
