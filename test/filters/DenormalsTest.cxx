#include "contract/Images.h"
#include "Core/Denormals.h"
#include "itkFastConvolutionImageFilter.h"
#include "itkFastGaussianImageFilter.h"
#include "itkFastGrayscaleDilateImageFilter.h"
#include "itkFastMedianImageFilter.h"
#include "itkOrientedGaussianBankImageFilter.h"

#include <atomic>

namespace reference
{
namespace
{
using Image = itk::Image<float, 2>;

constexpr float Denormal = 1e-42F;

bool
Flushes()
{
  const volatile float denormal = Denormal;
  const volatile float product = denormal * 3;
  return product == 0;
}

/** Only x86 flushes. */
bool
CanFlush()
{
  const DenormalMode mode(DenormalMode::Flush);
  return Flushes();
}

Array
Denormals()
{
  return Array(MakeBox({ 700, 600 }), Noise(1, 200)).Mapped([](double value) {
    return AsPixel<float>(value * Denormal);
  });
}

template <typename TFilter>
auto
OnDenormals()
{
  auto filter = TFilter::New();
  filter->SetInput(ToImage<Image>(Denormals()));
  filter->GetMultiThreader()->SetMaximumNumberOfThreads(3);
  filter->SetNumberOfWorkUnits(3);
  return filter;
}

TEST(Denormals, CountAsZeroInSums)
{
  const auto expectZeros = [](const auto & filter) {
    filter->Update();
    EXPECT_EQ(ToArray(*filter->GetOutput()).Peak() == 0, CanFlush()) << filter->GetPlan();
  };
  expectZeros(OnDenormals<itk::FastGaussianImageFilter<Image>>());
  for (const Method method : { Method::Direct, Method::Separable, Method::FFT })
  {
    const auto convolution = OnDenormals<itk::FastConvolutionImageFilter<Image>>();
    convolution->SetKernelImage(ToImage<Image>({ MakeBox({ 5, 5 }), Constant(0.3) }));
    convolution->SetMethod(method);
    expectZeros(convolution);
  }
}

TEST(Denormals, AreFlushedNeitherForObserversNorAfterwards)
{
  for (const bool aborts : { false, true }) // Under ctest, the first run is also the process's first on threads.
  {
    const auto filter = OnDenormals<itk::FastGaussianImageFilter<Image>>();
    int        reports = 0;
    filter->AddObserver(itk::ProgressEvent(), [&](const itk::EventObject &) {
      EXPECT_FALSE(Flushes());
      filter->SetAbortGenerateData(aborts && filter->GetProgress() > 0);
      ++reports;
    });
    filter->SetNumberOfWorkUnits(aborts ? 1 : 3); // Only the calling thread reports.
    if (aborts)
    {
      EXPECT_THROW(filter->Update(), itk::ProcessAborted);
    }
    else
    {
      filter->Update();
    }
    EXPECT_GT(reports, 0);

    std::atomic<int> flushing{ Flushes() ? 1 : 0 };
    const auto       threader = itk::MultiThreaderBase::New();
    threader->SetNumberOfWorkUnits(64);
    threader->ParallelizeArray(0, 64, [&](itk::SizeValueType) { flushing += Flushes() ? 1 : 0; }, nullptr);
    EXPECT_EQ(flushing, 0);
  }
}

TEST(Denormals, KeepTheirBitsInMorphologyAndMediansWhateverTheCallersMode)
{
  const auto expectBits = [](const auto & filter, DenormalMode::Mode callers) {
    const auto whole = OnDenormals<std::decay_t<decltype(*filter)>>();
    const auto scaled = [](const Array & array) {
      return array.Mapped([](double value) { return std::ldexp(value, 100); });
    };
    whole->SetInput(ToImage<Image>(scaled(Denormals())));
    whole->SetRadius(2);
    whole->Update();
    filter->SetRadius(2);
    {
      const DenormalMode mode(callers);
      filter->Update();
      EXPECT_EQ(Flushes(), callers == DenormalMode::Flush && CanFlush());
    }
    EXPECT_TRUE(Agree(scaled(ToArray(*filter->GetOutput())), ToArray(*whole->GetOutput())));
  };
  for (const DenormalMode::Mode callers : { DenormalMode::Keep, DenormalMode::Flush })
  {
    expectBits(OnDenormals<itk::FastGrayscaleDilateImageFilter<Image>>(), callers);
    expectBits(OnDenormals<itk::FastMedianImageFilter<Image>>(), callers);
  }
}

TEST(Denormals, AreInsideAMask)
{
  const Array ones(Denormals().box, Constant(1));
  const auto  filter = OnDenormals<itk::FastGaussianImageFilter<Image>>();
  filter->SetInput(ToImage<Image>(ones));
  filter->SetMaskImage(ToImage<Image>(Denormals()));
  filter->Update();
  EXPECT_TRUE(Agree(ToArray(*filter->GetOutput()), ones, 1e-5));

  const auto strength = [](const Array & mask) {
    const auto bank = itk::OrientedGaussianBankImageFilter<Image>::New();
    bank->SetInput(ToImage<Image>({ mask.box, Noise(0, 99) }));
    bank->SetMaskImage(ToImage<Image>(mask));
    bank->SetSigmaAcross(1);
    bank->Update();
    return ToArray(*bank->GetOutput());
  };
  const Box corner = MakeBox({ 40, 30 });
  EXPECT_TRUE(Agree(strength(Denormals().Cropped(corner)), strength(ones.Cropped(corner))));
}
} // namespace
} // namespace reference
