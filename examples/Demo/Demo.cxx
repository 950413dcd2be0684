// Convolves, smooths and dilates an image and enhances its vessels, and compares time and result with ITK's own
// filters.
#include "Files.h"
#include "itkFFTConvolutionImageFilter.h"
#include "itkFastConvolutionImageFilter.h"
#include "itkFastGaussianImageFilter.h"
#include "itkFastGrayscaleDilateImageFilter.h"
#include "itkFastObjectnessImageFilter.h"
#include "itkFlatStructuringElement.h"
#include "itkGrayscaleDilateImageFilter.h"
#include "itkHessianRecursiveGaussianImageFilter.h"
#include "itkHessianToObjectnessMeasureImageFilter.h"
#include "itkRegionOfInterestImageFilter.h"
#include "itkSmoothingRecursiveGaussianImageFilter.h"

#include <chrono>
#include <functional>

namespace demo
{
namespace
{
constexpr double LongestPeerSeconds = 10;

/** One piece of work, by our filter and by ITK's fastest. Each call makes a new filter, and so allocates its result. */
template <typename TImage>
struct Job
{
  using Call = std::function<typename TImage::Pointer(const TImage *)>;

  const char * title;
  const char * file;
  Call         ours;
  const char * peerName;
  Call         peer;
};

/** Applies the settings to a new filter, and updates it. */
template <typename TFilter, typename TInput, typename TSettings>
auto
Updated(const TInput * input, const TSettings & settings)
{
  auto filter = TFilter::New();
  filter->SetInput(input);
  settings(*filter);
  filter->Update();
  return filter;
}

/** Our filters leave their plan in `plan`. */
template <typename TImage>
std::vector<Job<TImage>>
JobsFor(const TImage & image, std::string & plan)
{
  using ElementType = itk::FlatStructuringElement<TImage::ImageDimension>;
  using HessianFilterType = itk::HessianRecursiveGaussianImageFilter<TImage>;
  using ObjectnessFilterType =
    itk::HessianToObjectnessMeasureImageFilter<typename HessianFilterType::OutputImageType, TImage>;

  const auto ball = ElementType::Ball(TImage::SizeType::Filled(7));
  const auto kernel = TImage::New();
  kernel->SetRegions(ball.GetSize());
  kernel->Allocate();
  std::copy(ball.Begin(), ball.End(), kernel->GetBufferPointer());
  const double pixel = *std::min_element(image.GetSpacing().begin(), image.GetSpacing().end());

  const auto mean = [=](auto & filter) {
    filter.SetKernelImage(kernel.GetPointer());
    filter.NormalizeOn();
  };
  const auto smooth = [=](auto & filter) { filter.SetSigma(4 * pixel); };
  const auto dilate = [](auto & filter) { filter.SetKernel(ElementType::Ball(TImage::SizeType::Filled(3))); };
  const auto ours = [&plan](const auto & filter) {
    plan = filter->GetPlan();
    return typename TImage::Pointer(filter->GetOutput());
  };
  const auto theirs = [](const auto & filter) { return typename TImage::Pointer(filter->GetOutput()); };
  const auto ourVessels = [=](const TImage * input) {
    return ours(Updated<itk::FastObjectnessImageFilter<TImage, TImage>>(
      input, [=](auto & filter) { filter.SetScales({ 2 * pixel }); }));
  };
  const auto theirVessels = [=](const TImage * input) {
    const auto hessian = Updated<HessianFilterType>(input, [=](auto & filter) {
      filter.SetSigma(2 * pixel);
      filter.NormalizeAcrossScaleOn();
    });
    return theirs(
      Updated<ObjectnessFilterType>(hessian->GetOutput(), [](auto & filter) { filter.SetObjectDimension(1); }));
  };
  return {
    { "Mean in a ball of radius 7",
      "ball.nrrd",
      [=](const TImage * input) { return ours(Updated<itk::FastConvolutionImageFilter<TImage>>(input, mean)); },
      "FFTConvolution",
      [=](const TImage * input) { return theirs(Updated<itk::FFTConvolutionImageFilter<TImage>>(input, mean)); } },
    { "Gaussian of sigma 4",
      "gaussian.nrrd",
      [=](const TImage * input) { return ours(Updated<itk::FastGaussianImageFilter<TImage>>(input, smooth)); },
      "SmoothingRecursiveGaussian",
      [=](const TImage * input) {
        return theirs(Updated<itk::SmoothingRecursiveGaussianImageFilter<TImage>>(input, smooth));
      } },
    { "Dilation by a ball of radius 3",
      "dilation.nrrd",
      [=](const TImage * input) {
        return ours(Updated<itk::FastGrayscaleDilateImageFilter<TImage, TImage>>(input, dilate));
      },
      "GrayscaleDilate",
      [=](const TImage * input) {
        return theirs(Updated<itk::GrayscaleDilateImageFilter<TImage, TImage, ElementType>>(input, dilate));
      } },
    { "Vesselness at sigma 2", "vesselness.nrrd", ourVessels, "HessianToObjectnessMeasure", theirVessels },
  };
}

template <typename TImage>
struct Timed
{
  typename TImage::Pointer result;
  double                   seconds = HUGE_VAL;
};

/** The best time of up to 20 runs, which stop once they have taken `budget` seconds together. */
template <typename TImage>
Timed<TImage>
Time(const typename Job<TImage>::Call & call, const TImage * image, double budget)
{
  Timed<TImage> timed;
  double        total = 0;
  for (int run = 0; run < 20 && total <= budget; ++run)
  {
    timed.result = nullptr;
    const auto start = std::chrono::steady_clock::now();
    timed.result = call(image);
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    timed.seconds = std::min(timed.seconds, seconds);
    total += seconds;
  }
  return timed;
}

/** Extrapolates from a corner of the image. */
template <typename TImage>
double
EstimateSeconds(const typename Job<TImage>::Call & call, const TImage * image)
{
  auto         corner = image->GetLargestPossibleRegion();
  const double pixels = corner.GetNumberOfPixels();
  while (corner.GetNumberOfPixels() > 500000)
  {
    *std::max_element(corner.GetModifiableSize().begin(), corner.GetModifiableSize().end()) /= 2;
  }
  const auto crop = Updated<itk::RegionOfInterestImageFilter<TImage, TImage>>(
    image, [&](auto & filter) { filter.SetRegionOfInterest(corner); });
  return Time<TImage>(call, crop->GetOutput(), 0).seconds * pixels / corner.GetNumberOfPixels();
}

/** The root of the squared differences, over that of the first image's squares. */
template <typename TImage>
double
RelativeDifference(const TImage & ours, const TImage & peer)
{
  double differences = 0;
  double squares = 0;
  for (std::size_t i = 0; i < ours.GetBufferedRegion().GetNumberOfPixels(); ++i)
  {
    const double value = ours.GetBufferPointer()[i];
    differences += std::pow(value - peer.GetBufferPointer()[i], 2);
    squares += value * value;
  }
  return differences == 0 ? 0 : std::sqrt(differences / squares);
}

/** Prints the rest of a job's row. */
template <typename TImage>
void
CompareWithPeer(const Job<TImage> & job, const TImage * image, const Timed<TImage> & ours)
{
  const auto size = image->GetBufferedRegion().GetSize();
  if (*std::min_element(size.begin(), size.end()) < 4)
  {
    std::printf("   ITK is skipped, as it needs four pixels along each axis\n");
  }
  else if (const double estimate = EstimateSeconds<TImage>(job.peer, image); estimate > LongestPeerSeconds)
  {
    std::printf("   ITK is skipped, as %s would take about %.0f s\n", job.peerName, estimate);
  }
  else
  {
    const Timed<TImage> peer = Time<TImage>(job.peer, image, 1);
    std::printf("%8.0f ms%14.0f%10.2f %%   %s\n",
                1000 * peer.seconds,
                peer.seconds / ours.seconds,
                100 * RelativeDifference(*ours.result, *peer.result),
                job.peerName);
  }
}

template <unsigned int VDimension>
void
Demonstrate(const std::string & path, const std::filesystem::path & folder)
{
  using ImageType = itk::Image<float, VDimension>;
  const typename ImageType::ConstPointer image = Read<ImageType>(path);
  std::cout << path << ": " << image->GetBufferedRegion().GetSize() << " as float, on "
            << itk::MultiThreaderBase::GetGlobalDefaultNumberOfThreads() << " threads. Lengths are in pixels.\n\n";
  std::filesystem::create_directories(folder);

  std::string        plan;
  std::string        plans;
  std::vector<Slice> slices{ MiddleSlice(*image) };
  std::printf("%-30s%11s%11s%14s%12s   %s\n", "Job", "Ours", "ITK", "Times faster", "Difference", "ITK's filter");
  for (const Job<ImageType> & job : JobsFor(*image, plan))
  {
    const Timed<ImageType> ours = Time<ImageType>(job.ours, image, 1);
    std::printf("%-30s%8.1f ms", job.title, 1000 * ours.seconds);
    std::fflush(stdout);
    CompareWithPeer<ImageType>(job, image, ours);
    Write(ours.result.GetPointer(), folder / job.file);
    slices.push_back(MiddleSlice(*ours.result));
    plans += std::string("\n") + job.title + ", in " + (folder / job.file).string() + "\n" + plan + '\n';
  }
  Write(SideBySide(slices).GetPointer(), folder / "before-after.png");
  std::cout << "\nThe difference is the relative RMS. For the Gaussian and the vesselness it is mostly the error of "
               "ITK's recursive filters.\n"
            << plans << "\nThe image and the four results stand side by side in "
            << (folder / "before-after.png").string() << '\n';
}

int
Fail(const std::string & path, std::string reason)
{
  std::replace(reason.begin(), reason.end(), '\n', ' ');
  std::cerr << "Cannot filter " << path << ": " << reason << '\n';
  return EXIT_FAILURE;
}
} // namespace
} // namespace demo

int
main(int argc, char * argv[])
{
  if (argc != 3)
  {
    std::cerr << "Usage: Demo IMAGE OUTPUT_FOLDER\n";
    return EXIT_FAILURE;
  }
  try
  {
    const unsigned int dimension = demo::ReadDimension(argv[1]);
    if (dimension > 3)
    {
      std::cout << "The image has " << dimension << " dimensions; the demo takes its first volume.\n";
    }
    (dimension > 2 ? demo::Demonstrate<3> : demo::Demonstrate<2>)(argv[1], argv[2]);
  }
  catch (const itk::ExceptionObject & error)
  {
    return demo::Fail(argv[1], error.GetDescription());
  }
  catch (const std::exception & error)
  {
    return demo::Fail(argv[1], error.what());
  }
  return EXIT_SUCCESS;
}
