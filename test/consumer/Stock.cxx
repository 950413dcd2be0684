// A program that knows only ITK.
#include "itkMedianImageFilter.h"

int
main()
try
{
  using ImageType = itk::Image<short, 2>;
  const auto image = ImageType::New();
  image->SetRegions(itk::Size<2>::Filled(9));
  image->Allocate();
  image->FillBuffer(2);
  const auto filter = itk::MedianImageFilter<ImageType, ImageType>::New();
  filter->SetInput(image);
  filter->Update();
  return filter->GetOutput()->GetPixel({ 0, 0 }) == 2 ? EXIT_SUCCESS : EXIT_FAILURE;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
