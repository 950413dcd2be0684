// Marks the centre lines of the dark vessels in a photograph of a retina.
#include "itkImageBufferRange.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkOrientedGaussianBankImageFilter.h"
#include "itkOrientedPeakImageFilter.h"

int
main(int argc, char * argv[])
try
{
  if (argc != 3)
  {
    std::cerr << "Usage: TraceVessels INPUT OUTPUT\n";
    return EXIT_FAILURE;
  }
  using ImageType = itk::Image<float, 2>;
  const auto bank = itk::OrientedGaussianBankImageFilter<ImageType>::New();
  bank->SetInput(itk::ReadImage<ImageType>(argv[1]));
  bank->SetStructureToLine();
  bank->SetPolarityToDark();
  bank->UseImageSpacingOff();
  bank->SetScales({ 2, 4 });
  bank->SetSelectivity(1); // The rim of the retina is an edge, not a vessel.

  const auto peaks = itk::OrientedPeakImageFilter<ImageType>::New();
  peaks->SetBank(bank);
  peaks->SetThreshold(4); // grey levels of contrast
  peaks->Update();
  std::cout << peaks->GetPointSetOutput()->GetNumberOfPoints() << " points on the centre lines\n";

  const auto mask = peaks->GetOutput();
  for (auto & pixel : itk::MakeImageBufferRange(mask))
  {
    pixel *= 255;
  }
  itk::WriteImage(mask, argv[2]);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
