// Cuts a square from one picture, and finds the three windows of another that are most like it.
#include "itkGrayCodePatternMatchingImageFilter.h"
#include "itkImageFileReader.h"
#include "itkRegionOfInterestImageFilter.h"

int
main(int argc, char * argv[])
try
{
  if (argc != 5)
  {
    std::cerr << "Usage: FindPattern SOURCE X Y TARGET\n";
    return EXIT_FAILURE;
  }
  using ImageType = itk::Image<float, 2>;
  const auto square = itk::RegionOfInterestImageFilter<ImageType, ImageType>::New();
  square->SetInput(itk::ReadImage<ImageType>(argv[1]));
  square->SetRegionOfInterest({ { { std::stol(argv[2]), std::stol(argv[3]) } }, { { 24, 24 } } });

  const auto matcher = itk::GrayCodePatternMatchingImageFilter<ImageType>::New();
  matcher->SetInput(itk::ReadImage<ImageType>(argv[4]));
  matcher->SetPatternImage(square->GetOutput());
  matcher->SetMetricToNormalizedCorrelation();
  matcher->SetNumberOfMatches(3);
  matcher->SetMinimumSeparation(12);
  matcher->UseImageSpacingOff();
  matcher->Update();

  for (itk::SizeValueType match = 0; match < matcher->GetNumberOfMatchesFound(); ++match)
  {
    std::cout << matcher->GetMatchIndex(match) << " correlates by " << matcher->GetMatchScore(match) << '\n';
  }
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
