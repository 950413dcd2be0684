// Averages an image over a ball of radius 7.
#include "itkFastConvolutionImageFilter.h"
#include "itkFlatStructuringElement.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"

int
main(int argc, char * argv[])
{
  if (argc != 3)
  {
    std::cerr << "Usage: Convolve INPUT OUTPUT\n";
    return EXIT_FAILURE;
  }
  try
  {
    using ImageType = itk::Image<float, 3>;
    const auto ball = itk::FlatStructuringElement<3>::Ball(itk::Size<3>::Filled(7), true);
    const auto kernel = itk::Image<bool, 3>::New();
    kernel->SetRegions(ball.GetSize());
    kernel->Allocate();
    std::copy(ball.Begin(), ball.End(), kernel->GetBufferPointer());

    const auto filter = itk::FastConvolutionImageFilter<ImageType>::New();
    filter->SetInput(itk::ReadImage<ImageType>(argv[1]));
    filter->SetKernelImage(kernel);
    filter->NormalizeOn();
    filter->SetMethodToReshuffled(); // Left to itself, the planner would also weigh the FFT.
    itk::WriteImage(filter->GetOutput(), argv[2]);
    std::cout << filter->GetPlan() << '\n';
  }
  catch (const std::exception & error)
  {
    std::cerr << error.what() << '\n';
    return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
