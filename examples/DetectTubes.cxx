// Finds tubes in a noisy angiogram phantom, with the oriented bank and with Frangi's measure.
// Each tries four settings at each level of noise, and its best one counts. ITK's filter computes the same measure as
// FastObjectness, but takes minutes, so it is run only with the setting that was best for that.
#include "itkFastObjectnessImageFilter.h"
#include "itkHessianToObjectnessMeasureImageFilter.h"
#include "itkIndexRange.h"
#include "itkMultiScaleHessianBasedMeasureImageFilter.h"
#include "itkOrientedGaussianBankImageFilter.h"

#include <random>

namespace
{
using Volume = itk::Image<short, 3>;
using Response = itk::Image<float, 3>;
using Point = Volume::PointType;

constexpr double Contrast = 100;

struct Phantom
{
  Volume::Pointer                clean = Volume::New();
  std::vector<Volume::IndexType> centres;    // on the centre lines
  std::vector<Volume::IndexType> background; // at least 4 mm from any tube's wall
};

/** Helices of radius 0.6 to 3 mm, in voxels of 0.4 x 0.4 x 1 mm. */
Phantom
MakePhantom(const Volume::SizeType & size)
{
  Phantom  phantom;
  Volume & volume = *phantom.clean;
  volume.SetRegions(size);
  volume.SetSpacing(itk::MakeVector(0.4, 0.4, 1.0));
  volume.AllocateInitialized();
  std::vector<bool> isNear(size.CalculateProductOfElements());
  // Replicating the border repeats its noise, and so raises the false alarms within about 6 mm of it.
  Volume::RegionType scored(size);
  if (!scored.ShrinkByRadius(itk::MakeSize(15, 15, 6)))
  {
    throw std::invalid_argument("WIDTH must be over 30, and DEPTH over 12.");
  }
  std::mt19937                     random(1); // NOLINT(bugprone-random-generator-seed): results must repeat.
  std::uniform_real_distribution<> uniform;
  for (itk::SizeValueType tube = 0; tube < 4 + size[0] * size[1] / 8000; ++tube)
  {
    const double radius = 0.6 * std::pow(5, static_cast<double>(tube % 4) / 3);
    const double x = 0.4 * static_cast<double>(size[0]) * (0.25 + 0.5 * uniform(random));
    const double y = 0.4 * static_cast<double>(size[1]) * (0.25 + 0.5 * uniform(random));
    const double phase = 7 * uniform(random);
    const double pitch = 8 + 20 * uniform(random);
    for (int step = 0; 0.01 * step * pitch < static_cast<double>(size[2]); ++step)
    {
      const double angle = 0.01 * step;
      const Point  centre =
        itk::MakePoint(x + 14 * std::cos(angle + phase), y + 14 * std::sin(angle + phase), angle * pitch);
      Volume::RegionType around(volume.TransformPhysicalPointToIndex(centre), Volume::SizeType::Filled(1));
      if (scored.IsInside(around))
      {
        phantom.centres.push_back(around.GetIndex());
      }
      around.PadByRadius(itk::MakeSize(18, 18, 7));
      for (const auto & index :
           itk::ImageRegionIndexRange<3>(around.Crop(volume.GetBufferedRegion()) ? around : Volume::RegionType()))
      {
        const double beyond = centre.EuclideanDistanceTo(volume.TransformIndexToPhysicalPoint<double>(index)) - radius;
        volume[index] =
          std::max(volume[index], static_cast<short>(Contrast * std::clamp(0.5 - beyond / 0.6, 0.0, 1.0)));
        isNear[volume.ComputeOffset(index)] = isNear[volume.ComputeOffset(index)] || beyond < 4;
      }
    }
  }
  for (std::size_t offset = 0; offset < isNear.size(); offset += 7)
  {
    if (!isNear[offset] && scored.IsInside(volume.ComputeIndex(offset)))
    {
      phantom.background.push_back(volume.ComputeIndex(offset));
    }
  }
  if (phantom.centres.empty() || phantom.background.empty())
  {
    throw std::invalid_argument("The phantom lacks tubes or background; raise WIDTH to 96, and DEPTH to 24.");
  }
  return phantom;
}

Volume::Pointer
WithNoise(const Volume & clean, double sigma)
{
  auto noisy = Volume::New();
  noisy->CopyInformation(&clean);
  noisy->SetRegions(clean.GetBufferedRegion());
  noisy->Allocate();
  std::mt19937               random(2); // NOLINT(bugprone-random-generator-seed)
  std::normal_distribution<> noise(0, sigma);
  std::transform(clean.GetBufferPointer(),
                 clean.GetBufferPointer() + clean.GetPixelContainer()->Size(),
                 noisy->GetBufferPointer(),
                 [&](short value) { return static_cast<short>(std::lround(value + noise(random))); });
  return noisy;
}

/** The percentage of the centre lines above the threshold that a thousandth of the background exceeds. */
double
Detected(const Phantom & phantom, const Response & response)
{
  std::vector<float> background(phantom.background.size());
  std::transform(phantom.background.begin(), phantom.background.end(), background.begin(), [&](const auto & index) {
    return response[index];
  });
  const auto threshold = background.end() - 1 - static_cast<std::ptrdiff_t>(background.size() / 1000);
  std::nth_element(background.begin(), threshold, background.end());
  const auto found = std::count_if(
    phantom.centres.begin(), phantom.centres.end(), [&](const auto & index) { return response[index] > *threshold; });
  return 100 * static_cast<double>(found) / static_cast<double>(phantom.centres.size());
}

/** All methods take scales in equal ratios from `finest` to 3 mm. */
unsigned int
CountScales(double finest)
{
  return finest < 0.7 ? 4 : 3;
}

Response::Pointer
ByBank(const Volume * volume, double finest, double elongation)
{
  std::vector<double> scales;
  for (unsigned int i = 0; i < CountScales(finest); ++i)
  {
    scales.push_back(finest * std::pow(3 / finest, i / (CountScales(finest) - 1.0)));
  }
  const auto bank = itk::OrientedGaussianBankImageFilter<Volume>::New();
  bank->SetInput(volume);
  bank->SetStructureToLine();
  bank->SetPolarityToBright();
  bank->SetSigmaAlong(elongation * finest);
  bank->SetScales(scales);
  bank->GenerateChannelOutputsOff();
  bank->Update();
  return bank->GetOutput();
}

Response::Pointer
ByFastObjectness(const Volume * volume, double finest, double gamma)
{
  const auto filter = itk::FastObjectnessImageFilter<Volume>::New();
  filter->SetInput(volume);
  filter->SetGamma(gamma);
  filter->ScaleObjectnessMeasureOff();
  filter->SetSigmaMinimum(finest);
  filter->SetSigmaMaximum(3);
  filter->SetNumberOfSigmaSteps(CountScales(finest));
  filter->Update();
  return filter->GetOutput();
}

Response::Pointer
ByObjectnessOfITK(const Volume * volume, double finest, double gamma)
{
  using Hessian = itk::Image<itk::SymmetricSecondRankTensor<double, 3>, 3>;
  const auto measure = itk::HessianToObjectnessMeasureImageFilter<Hessian, Response>::New();
  measure->SetGamma(gamma);
  measure->ScaleObjectnessMeasureOff();
  const auto filter = itk::MultiScaleHessianBasedMeasureImageFilter<Volume, Hessian, Response>::New();
  filter->SetInput(volume);
  filter->SetHessianToMeasureFilter(measure);
  filter->SetSigmaMinimum(finest);
  filter->SetSigmaMaximum(3);
  filter->SetNumberOfSigmaSteps(CountScales(finest));
  filter->Update();
  return filter->GetOutput();
}
} // namespace

int
main(int argc, char * argv[])
try
{
  if (argc != 1 && argc < 4)
  {
    std::cerr << "Usage: DetectTubes [WIDTH DEPTH NOISE...]; by default 512 200 50 100 150 200. The contrast is 100.\n";
    return EXIT_FAILURE;
  }
  std::vector<unsigned long> numbers{ 512, 200, 50, 100, 150, 200 };
  if (argc > 1)
  {
    numbers.resize(argc - 1);
    std::transform(argv + 1, argv + argc, numbers.begin(), [](const char * text) { return std::stoul(text); });
  }
  const Phantom phantom = MakePhantom(itk::MakeSize(numbers[0], numbers[0], numbers[1]));
  std::printf("noise  oriented bank  FastObjectness  ITK  (%% of the centre lines, at 0.1 %% false alarms)\n");
  for (auto noise = numbers.begin() + 2; noise != numbers.end(); ++noise)
  {
    const Volume::Pointer volume = WithNoise(*phantom.clean, *noise);
    double                bank = 0;
    std::array<double, 3> frangi{ 0, 0.5, 20 }; // what the best setting detected, its finest scale and its gamma
    for (const double finest : { 0.5, 0.9 })
    {
      for (const double elongation : { 2, 3 })
      {
        bank = std::max(bank, Detected(phantom, *ByBank(volume, finest, elongation)));
      }
      for (const double gamma : { 20, 200 })
      {
        frangi = std::max(frangi, { Detected(phantom, *ByFastObjectness(volume, finest, gamma)), finest, gamma });
      }
    }
    const double theirs = Detected(phantom, *ByObjectnessOfITK(volume, frangi[1], frangi[2]));
    std::printf("%5lu  %13.1f  %14.1f  %3.1f\n", *noise, bank, frangi[0], theirs);
  }
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
