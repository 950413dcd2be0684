// Drops the small Hadamard coefficients of a picture, in blocks of 8 by 8, and restores it from the rest.
#include "itkHadamardHaarTransformImageFilter.h"
#include "itkImageBufferRange.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkInverseHadamardHaarTransformImageFilter.h"

int
main(int argc, char * argv[])
try
{
  if (argc != 4)
  {
    std::cerr << "Usage: Compress INPUT THRESHOLD OUTPUT\n";
    return EXIT_FAILURE;
  }
  using ImageType = itk::Image<unsigned char, 2>;
  const auto image = itk::ReadImage<ImageType>(argv[1]);
  const auto transform = itk::HadamardHaarTransformImageFilter<ImageType>::New();
  transform->SetInput(image);
  transform->SetBlockSize(8);
  transform->SetNormalizationToOrthonormal();
  transform->Update();

  const float threshold = std::stof(argv[2]);
  const auto  coefficients = itk::MakeImageBufferRange(transform->GetOutput());
  const auto  isSmall = [threshold](float value) { return std::abs(value) < threshold; };
  std::replace_if(coefficients.begin(), coefficients.end(), isSmall, 0.0F);
  std::cout << std::count(coefficients.begin(), coefficients.end(), 0.0F) << " of " << coefficients.size()
            << " coefficients are zero\n";

  const auto inverse = itk::InverseHadamardHaarTransformImageFilter<itk::Image<float, 2>, ImageType>::New();
  inverse->SetInput(transform->GetOutput());
  inverse->SetBlockSize(8);
  inverse->SetNormalizationToOrthonormal();
  inverse->SetOutputSize(image->GetLargestPossibleRegion().GetSize());
  itk::WriteImage(inverse->GetOutput(), argv[3]);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
