// Convolves an image with several kernels, and compares time and result with ITK's own filters.
#include "Files.h"
#include "itkConvolutionImageFilter.h"
#include "itkFFTConvolutionImageFilter.h"
#include "itkFastConvolutionImageFilter.h"
#include "itkIndexRange.h"
#include "itkRegionOfInterestImageFilter.h"

#include <chrono>
#include <random>

namespace demo
{
namespace
{
constexpr double LongestPeerSeconds = 20;

struct Job
{
  const char *       name;
  itk::SizeValueType width;
  bool               ball;
};

constexpr std::array<Job, 5> Jobs{
  { { "dense", 3, false }, { "dense", 7, false }, { "ball", 15, true }, { "dense", 21, false }, { "dense", 63, false } }
};

/** A ball, or weights with no structure to exploit. It spans the first three axes. */
template <typename TImage>
typename TImage::Pointer
MakeKernel(const Job & job)
{
  auto size = TImage::SizeType::Filled(1);
  std::fill_n(size.begin(), std::min(3U, TImage::ImageDimension), job.width);
  auto kernel = TImage::New();
  kernel->SetRegions(size);
  kernel->Allocate();
  std::mt19937                          random(1);
  std::uniform_real_distribution<float> weight(0.1F, 1);
  for (const auto & index : itk::ZeroBasedIndexRange<TImage::ImageDimension>(size))
  {
    itk::SizeValueType squared = 0;
    for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
    {
      squared += (index[axis] - size[axis] / 2) * (index[axis] - size[axis] / 2);
    }
    kernel->SetPixel(index,
                     job.ball ? static_cast<float>(squared <= (job.width / 2) * (job.width / 2)) : weight(random));
  }
  return kernel;
}

template <typename TImage>
struct Timed
{
  typename TImage::Pointer result;
  double                   seconds = HUGE_VAL;
};

/** The best time of up to 20 runs that take about a second together. Each run makes and allocates a new filter. */
template <typename TFilter, typename TImage>
Timed<TImage>
Time(const TImage * image, const TImage * kernel, double budget = 1, std::string * plan = nullptr)
{
  Timed<TImage> timed;
  double        total = 0;
  for (int run = 0; run < 20 && total <= budget; ++run)
  {
    timed.result = nullptr;
    const auto start = std::chrono::steady_clock::now();
    const auto seconds = [&] {
      return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    };
    const auto filter = TFilter::New();
    filter->SetInput(image);
    filter->SetKernelImage(kernel);
    filter->NormalizeOn();
    filter->AddObserver(itk::ProgressEvent(), [&, dots = 0](const itk::EventObject &) mutable {
      for (; seconds() > 1 && static_cast<float>(dots) < 10 * filter->GetProgress(); ++dots)
      {
        std::fputc('.', stderr);
      }
    });
    filter->Update();
    timed = { filter->GetOutput(), std::min(timed.seconds, seconds()) };
    total += seconds();
    if constexpr (std::is_same_v<TFilter, itk::FastConvolutionImageFilter<TImage>>)
    {
      *plan = filter->GetPlan();
    }
  }
  return timed;
}

/** Extrapolates from a corner of the image, or from a smaller kernel if even that would be slow. */
template <typename TImage>
std::pair<double, double>
EstimatePeerSeconds(const TImage * image, const TImage * kernel)
{
  auto corner = image->GetLargestPossibleRegion();
  while (corner.GetNumberOfPixels() > 1000000)
  {
    *std::max_element(corner.GetModifiableSize().begin(), corner.GetModifiableSize().end()) /= 2;
  }
  const auto crop = itk::RegionOfInterestImageFilter<TImage, TImage>::New();
  crop->SetInput(image);
  crop->SetRegionOfInterest(corner);
  crop->Update();
  const auto smallKernel = MakeKernel<TImage>({ "", 5, false });

  const auto growth = [&](const auto & measure) {
    return measure(*image, *kernel) / measure(*crop->GetOutput(), *smallKernel);
  };
  const auto products = [](const TImage & a, const TImage & b) {
    return static_cast<double>(a.GetBufferedRegion().GetNumberOfPixels() * b.GetBufferedRegion().GetNumberOfPixels());
  };
  const auto padded = [](const TImage & a, const TImage & b) {
    return static_cast<double>(
      (a.GetBufferedRegion().GetSize() + b.GetBufferedRegion().GetSize()).CalculateProductOfElements());
  };
  return { growth(products) *
             Time<itk::ConvolutionImageFilter<TImage>>(crop->GetOutput(), smallKernel.GetPointer(), 0).seconds,
           growth(padded) *
             Time<itk::FFTConvolutionImageFilter<TImage>>(crop->GetOutput(), smallKernel.GetPointer(), 0).seconds };
}

/** Prints a peer's time and its largest difference from our result. Returns the time. */
template <typename TFilter, typename TImage>
double
ComparePeer(const char * name, const TImage * image, const TImage * kernel, const TImage & ours, double estimate)
{
  std::printf("  %-12s", name);
  std::fflush(stdout);
  if (estimate > LongestPeerSeconds)
  {
    std::printf("   skipped: it would take about %.0f s\n", estimate);
    return HUGE_VAL;
  }
  const Timed<TImage> peer = Time<TFilter>(image, kernel);
  float               difference = 0;
  for (std::size_t i = 0; i < ours.GetBufferedRegion().GetNumberOfPixels(); ++i)
  {
    difference = std::max(difference, std::abs(ours.GetBufferPointer()[i] - peer.result->GetBufferPointer()[i]));
  }
  std::printf("%10.1f ms   largest difference %.2g\n", 1000 * peer.seconds, difference);
  return peer.seconds;
}

template <unsigned int VDimension>
void
Demonstrate(const std::string & path, const std::filesystem::path & folder)
{
  using ImageType = itk::Image<float, VDimension>;
  const typename ImageType::ConstPointer image = Read<ImageType>(path);
  std::cout << path << ": " << image->GetBufferedRegion().GetSize() << " as float, "
            << itk::MultiThreaderBase::GetGlobalDefaultNumberOfThreads() << " threads\n";
  std::filesystem::create_directories(folder);

  for (const Job & job : Jobs)
  {
    const typename ImageType::ConstPointer kernel = MakeKernel<ImageType>(job);
    std::cout << "\n[" << &job - Jobs.data() + 1 << '/' << Jobs.size() << "] " << job.name << ' '
              << kernel->GetBufferedRegion().GetSize() << '\n'
              << std::flush;
    std::string plan;
    const auto  ours =
      Time<itk::FastConvolutionImageFilter<ImageType>>(image.GetPointer(), kernel.GetPointer(), 1, &plan);
    std::printf("  %s\n  %-12s%10.1f ms\n", plan.c_str(), "ours", 1000 * ours.seconds);

    const auto [directEstimate, fftEstimate] = EstimatePeerSeconds(image.GetPointer(), kernel.GetPointer());
    const double direct = ComparePeer<itk::ConvolutionImageFilter<ImageType>>(
      "ITK direct", image.GetPointer(), kernel.GetPointer(), *ours.result, directEstimate);
    const double fft = ComparePeer<itk::FFTConvolutionImageFilter<ImageType>>(
      "ITK FFT", image.GetPointer(), kernel.GetPointer(), *ours.result, fftEstimate);
    if (std::isfinite(std::min(direct, fft)))
    {
      std::printf("  %.1f times as fast as the faster of them\n", std::min(direct, fft) / ours.seconds);
    }
    if (job.ball)
    {
      Write(ours.result.GetPointer(), folder / "ball.nrrd");
      Write(SideBySide(*image, *ours.result).GetPointer(), folder / "before-after.png");
    }
  }
  std::cout << "\nWrote the ball's result to " << (folder / "ball.nrrd").string() << " and "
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
    if (dimension > 4)
    {
      return demo::Fail(argv[1], "it has " + std::to_string(dimension) + " dimensions; the demo takes up to 4");
    }
    constexpr std::array demonstrations{ &demo::Demonstrate<2>, &demo::Demonstrate<3>, &demo::Demonstrate<4> };
    demonstrations[std::max(dimension, 2U) - 2](argv[1], argv[2]);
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
