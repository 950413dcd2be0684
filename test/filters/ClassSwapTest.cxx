// Each program is written once, and runs with ITK's class and with ours.
#include "contract/Images.h"
#include "itkBinaryErodeImageFilter.h"
#include "itkFastBinaryErodeImageFilter.h"
#include "itkFastMedianImageFilter.h"
#include "itkMedianImageFilter.h"
#include "itkDiscreteGaussianImageFilter.h"
#include "itkFFTConvolutionImageFilter.h"
#include "itkFastConvolutionImageFilter.h"
#include "itkFastGaussianImageFilter.h"
#include "itkFastGrayscaleDilateImageFilter.h"
#include "itkGrayCodePatternMatchingImageFilter.h"
#include "itkGrayscaleDilateImageFilter.h"
#include "itkSmoothingRecursiveGaussianImageFilter.h"

namespace reference
{
namespace
{
using Picture = itk::Image<float, 2>;

const Array &
Pixels()
{
  static const Array pixels(MakeBox({ 40, 30 }), Noise(0, 100));
  return pixels;
}

template <typename TFilter>
Array
Filtered(TFilter & filter)
{
  filter.SetInput(ToImage<Picture>(Pixels()));
  filter.Update();
  return ToArray(*filter.GetOutput());
}

template <typename TFilter>
Array
Dilate()
{
  static_assert(std::is_same_v<typename TFilter::InputPixelType, typename TFilter::OutputPixelType>);
  const typename TFilter::OffsetType      offset{ { 1, 2 } };
  const typename TFilter::RadiusValueType radius = 3;
  const typename TFilter::RegionType region(typename TFilter::IndexType{} + offset, TFilter::SizeType::Filled(radius));
  const auto                         filter = TFilter::New();
  filter->SetKernel(TFilter::FlatKernelType::Ball(region.GetSize()));
#ifdef ITK_LEGACY_REMOVE
  filter->SetAlgorithm(TFilter::AlgorithmEnum::HISTO);
#else
  filter->SetAlgorithm(TFilter::HISTO);
#endif
  return Filtered(*filter);
}

TEST(ClassSwap, Dilation)
{
  using Ours = itk::FastGrayscaleDilateImageFilter<Picture>;
  using Theirs = itk::GrayscaleDilateImageFilter<Picture, Picture, Ours::KernelType>;
  static_assert(Ours::HISTO == Ours::AlgorithmEnum::HISTO);
  EXPECT_TRUE(Agree(Dilate<Ours>(), Dilate<Theirs>()));
}

template <typename TFilter>
Array
ErodeLabel()
{
  const auto filter = TFilter::New();
  filter->SetKernel(TFilter::KernelType::Cross(TFilter::InputSizeType::Filled(1)));
  filter->SetErodeValue(typename TFilter::InputPixelType{ 50 });
  filter->BoundaryToForegroundOff();
  return Filtered(*filter);
}

TEST(ClassSwap, BinaryErosion)
{
  using Ours = itk::FastBinaryErodeImageFilter<Picture>;
  EXPECT_TRUE(Agree(ErodeLabel<Ours>(), ErodeLabel<itk::BinaryErodeImageFilter<Picture, Picture, Ours::KernelType>>()));
}

template <typename TFilter>
Array
TakeMedian()
{
  const auto filter = TFilter::New();
  filter->SetRadius(typename TFilter::InputSizeType{ { 3, 1 } });
  return Filtered(*filter);
}

TEST(ClassSwap, Median)
{
  EXPECT_TRUE(Agree(TakeMedian<itk::FastMedianImageFilter<Picture, Picture>>(),
                    TakeMedian<itk::MedianImageFilter<Picture, Picture>>()));
}

template <typename TFilter>
Array
SmoothInPlace()
{
  const auto filter = TFilter::New();
  filter->SetSigma(typename TFilter::ScalarRealType{ 3 });
  filter->SetNormalizeAcrossScale(true);
  filter->InPlaceOn();
  return Filtered(*filter);
}

TEST(ClassSwap, RecursiveGaussian)
{
  EXPECT_TRUE(Agree(SmoothInPlace<itk::FastGaussianImageFilter<Picture>>(),
                    SmoothInPlace<itk::SmoothingRecursiveGaussianImageFilter<Picture>>(),
                    0.5));
}

template <typename TFilter>
Array
SmoothRows()
{
  const auto filter = TFilter::New();
  filter->SetSigmaArray(itk::MakeFilled<typename TFilter::ArrayType>(4.0));
  filter->SetFilterDimensionality(1);
  return Filtered(*filter);
}

TEST(ClassSwap, DiscreteGaussian)
{
  EXPECT_TRUE(Agree(
    SmoothRows<itk::FastGaussianImageFilter<Picture>>(), SmoothRows<itk::DiscreteGaussianImageFilter<Picture>>(), 1));
}

template <typename TFilter>
Array
Convolve()
{
  const auto filter = TFilter::New();
  filter->SetKernelImage(ToImage<Picture>({ MakeBox({ 5, 4 }), Noise(0, 2) }));
  filter->SetSizeGreatestPrimeFactor(2);
  return Filtered(*filter);
}

TEST(ClassSwap, FourierConvolution)
{
  EXPECT_TRUE(Agree(
    Convolve<itk::FastConvolutionImageFilter<Picture>>(), Convolve<itk::FFTConvolutionImageFilter<Picture>>(), 0.01));
}

TEST(Refusal, StartsWithTheFilterAndNamesTheCause)
{
  try
  {
    itk::GrayCodePatternMatchingImageFilter<Picture>::New()->GetMatchIndex(0);
    FAIL();
  }
  catch (const itk::ExceptionObject & error)
  {
    EXPECT_STREQ(error.what(),
                 "GrayCodePatternMatchingImageFilter: the match's number is 0, but there are none; "
                 "has the filter been updated?");
  }
}
} // namespace
} // namespace reference
