// Finds the shift between two images with ITK's multi-resolution registration, on our pyramids.
#include "itkFastMultiResolutionPyramidImageFilter.h"
#include "itkImageFileReader.h"
#include "itkMeanSquaresImageToImageMetric.h"
#include "itkMultiResolutionImageRegistrationMethod.h"
#include "itkRegularStepGradientDescentOptimizer.h"
#include "itkTranslationTransform.h"

int
main(int argc, char * argv[])
try
{
  if (argc != 3)
  {
    std::cerr << "Usage: Register FIXED MOVING\n";
    return EXIT_FAILURE;
  }
  using ImageType = itk::Image<float, 2>;
  const auto fixed = itk::ReadImage<ImageType>(argv[1]);
  const auto transform = itk::TranslationTransform<double, 2>::New();
  const auto optimizer = itk::RegularStepGradientDescentOptimizer::New();
  optimizer->SetMaximumStepLength(4);
  optimizer->SetMinimumStepLength(0.005);

  const auto registration = itk::MultiResolutionImageRegistrationMethod<ImageType, ImageType>::New();
  registration->SetFixedImagePyramid(itk::FastMultiResolutionPyramidImageFilter<ImageType>::New());
  registration->SetMovingImagePyramid(itk::FastMultiResolutionPyramidImageFilter<ImageType>::New());
  registration->SetNumberOfLevels(4);
  registration->SetFixedImage(fixed);
  registration->SetFixedImageRegion(fixed->GetBufferedRegion());
  registration->SetMovingImage(itk::ReadImage<ImageType>(argv[2]));
  registration->SetMetric(itk::MeanSquaresImageToImageMetric<ImageType, ImageType>::New());
  registration->SetInterpolator(itk::LinearInterpolateImageFunction<ImageType>::New());
  registration->SetOptimizer(optimizer);
  registration->SetTransform(transform);
  registration->SetInitialTransformParameters(transform->GetParameters());
  registration->Update();

  const auto & shift = registration->GetLastTransformParameters();
  std::printf("The shift is (%.1f, %.1f)\n", shift[0], shift[1]);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
