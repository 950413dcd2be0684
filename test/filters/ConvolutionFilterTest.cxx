#include "contract/Images.h"
#include "itkConvolutionImageFilter.h"
#include "itkFastConvolutionImageFilter.h"
#include "itkImageFileReader.h"
#include "itkPNGImageIO.h"
#include "itkRGBPixel.h"
#include "itkReshufflingConvolutionImageFilter.h"
#include "itkStreamingImageFilter.h"
#include "reference/Convolution.h"

#include <map>
#include <numeric>

namespace reference
{
namespace
{
using FloatImage = itk::Image<float, 2>;
using ByteImage = itk::Image<unsigned char, 2>;
using Method = itk::FastConvolutionImageFilterEnums::Method;

template <typename TImage>
using Base = itk::FastConvolutionImageFilterBase<TImage>;

/** The faults that users have met in other libraries, under every way to convolve. */
class EveryMethod : public testing::TestWithParam<std::string>
{
protected:
  template <typename TImage>
  static typename Base<TImage>::Pointer
  Make(const Array & kernel)
  {
    typename Base<TImage>::Pointer filter;
    if (GetParam().rfind("Single", 0) == 0)
    {
      const auto reshuffling = itk::ReshufflingConvolutionImageFilter<TImage>::New();
      GetParam() == "SingleInput" ? reshuffling->SetAccessToSingleInput() : reshuffling->SetAccessToSingleOutput();
      filter = reshuffling;
    }
    else
    {
      const auto fast = itk::FastConvolutionImageFilter<TImage>::New();
      fast->SetMethod(std::map<std::string, Method>{ { "Automatic", Method::Automatic },
                                                     { "Direct", Method::Direct },
                                                     { "Reshuffled", Method::Reshuffled },
                                                     { "FFT", Method::FFT } }
                        .at(GetParam()));
      filter = fast;
    }
    filter->SetKernelImage(ToImage<FloatImage>(kernel));
    return filter;
  }

  template <typename TImage = FloatImage>
  static Array
  Apply(const Array & image, const Array & kernel, itk::ImageBoundaryCondition<TImage> * boundary = nullptr)
  {
    const auto filter = Make<TImage>(kernel);
    filter->SetInput(ToImage<TImage>(image));
    if (boundary)
    {
      filter->SetBoundaryCondition(boundary);
    }
    filter->Update();
    return ToArray(*filter->GetOutput());
  }
};
INSTANTIATE_TEST_SUITE_P(Convolution,
                         EveryMethod,
                         testing::Values("Automatic", "Direct", "Reshuffled", "FFT", "SingleOutput", "SingleInput"),
                         [](const auto & method) { return method.param; });

TEST_P(EveryMethod, CentresAnEvenKernelAsItkDoes)
{
  EXPECT_TRUE(Agree(Apply<ByteImage>(Row({ 0, 0, 0, 1, 0, 0, 0 }), Row({ 1, 2, 3, 4 })), Row({ 0, 1, 2, 3, 4, 0, 0 })));
}

TEST_P(EveryMethod, TakesAKernelLongerThanTheImage)
{
  const Array                               ones(MakeBox({ 9 }), Constant(1));
  itk::PeriodicBoundaryCondition<ByteImage> periodic;
  EXPECT_TRUE(Agree(Apply<ByteImage>(Row({ 1, 2, 3 }), ones), Row({ 16, 18, 20 })));
  EXPECT_TRUE(Agree(Apply<ByteImage>(Row({ 1, 2, 3 }), ones, &periodic), Row({ 18, 18, 18 })));
}

TEST_P(EveryMethod, ClampsIntegers)
{
  EXPECT_TRUE(Agree(Apply<ByteImage>(Row({ 1, 3, 100, 200 }), Row({ 2 })), Row({ 2, 6, 200, 255 })));
  EXPECT_TRUE(Agree(Apply<ByteImage>(Row({ 1, 3, 100, 200 }), Row({ -1 })), Row({ 0, 0, 0, 0 })));
  EXPECT_TRUE(Agree(Apply<ByteImage>(Row({ 1, 3, 100, 200 }), Row({ 0, 0 })), Row({ 0, 0, 0, 0 })));
}

TEST_P(EveryMethod, KeepsANanToNinePixels)
{
  Array image(MakeBox({ 32, 32 }), Constant(1));
  image({ 12, 17 }) = NAN;
  const Array result = Apply(image, { MakeBox({ 3, 3 }), Constant(1.0 / 9) });
  EXPECT_EQ(std::count_if(result.values.begin(), result.values.end(), [](double value) { return std::isnan(value); }),
            9);
}

TEST_P(EveryMethod, IsNotPoisonedByASpike)
{
  Array image(MakeBox({ 12 }), Constant(1));
  image({ 2 }) = 1e20;
  const Box after = MakeBox({ 8 }, { 4 });
  EXPECT_TRUE(Agree(Apply(image, { MakeBox({ 3 }), Constant(1.0 / 3) }).Cropped(after), { after, Constant(1) }, 1e-6));
}

TEST_P(EveryMethod, KeepsColoursApart)
{
  const Array red(MakeBox({ 8, 8 }), [](const Index &, Coordinate component) { return component == 0 ? 200 : 0; }, 3);
  EXPECT_TRUE(Agree(Apply<itk::Image<itk::RGBPixel<unsigned char>, 2>>(red, UnitNorm(Ball(2, 2))), red));
}

TEST_P(EveryMethod, TakesAConstantForEachComponent)
{
  using VectorImage = itk::VectorImage<float, 2>;
  const Array                                 image(MakeBox({ 2 }), Constant(1), 2);
  itk::ConstantBoundaryCondition<VectorImage> constant;
  EXPECT_TRUE(Agree(Apply<VectorImage>(image, Row({ 1, 1, 1 }), &constant), { image.box, { 2, 2, 2, 2 } }, 1e-4));
  std::array<float, 3> values{ 5, 7, 9 };
  constant.SetConstant(VectorImage::PixelType(values.data(), 2));
  EXPECT_TRUE(Agree(Apply<VectorImage>(image, Row({ 1, 1, 1 }), &constant), { image.box, { 7, 9, 7, 9 } }, 1e-4));
  constant.SetConstant(VectorImage::PixelType(values.data(), 3));
  EXPECT_TRUE(Refuses<itk::ExceptionObject>([&] { Apply<VectorImage>(image, Row({ 1 }), &constant); },
                                            { "BoundaryCondition has 3", "must have 2" }));
}

/** A user's own condition. It derives from one that the engine knows, and must not be taken for it. */
class Mirror : public itk::PeriodicBoundaryCondition<FloatImage>
{
public:
  static Coordinate
  Reflect(Coordinate x, Coordinate length)
  {
    const Coordinate turn = Modulo(x, 2 * length);
    return std::min(turn, 2 * length - 1 - turn);
  }

  float
  GetPixel(const IndexType & index, const FloatImage * image) const override
  {
    const RegionType & region = image->GetLargestPossibleRegion();
    IndexType          inside{};
    for (unsigned int axis = 0; axis < 2; ++axis)
    {
      inside[axis] = region.GetIndex(axis) +
                     Reflect(index[axis] - region.GetIndex(axis), static_cast<Coordinate>(region.GetSize(axis)));
    }
    return image->GetBufferedRegion().IsInside(inside) ? image->GetPixel(inside) : NAN;
  }
};

TEST_P(EveryMethod, LeavesNoSeamsUnderAnyBoundary)
{
  const Array kernel(MakeBox({ 4, 5 }), Noise(-9, 9, 1));
  for (const Box & box : { MakeBox({ 40, 36 }, { -3, 5 }), MakeBox({ 3, 36 }, { -3, 5 }) })
  {
    const Array                                image(box, Noise(0, 99));
    itk::PeriodicBoundaryCondition<FloatImage> periodic;
    itk::ConstantBoundaryCondition<FloatImage> constant;
    constant.SetConstant(42);
    Mirror                                                                         mirror;
    const std::vector<std::pair<itk::ImageBoundaryCondition<FloatImage> *, Field>> boundaries{
      { &periodic, Periodic(image) },
      { &constant, Surrounded(image, Constant(42)) },
      { &mirror, Continued(image, Mirror::Reflect) }
    };
    for (const auto & [boundary, field] : boundaries)
    {
      const auto source = FieldSource<FloatImage>::New();
      source->information->SetLargestPossibleRegion(RegionOf<2>(box));
      source->field = std::cref(image);
      const auto filter = Make<FloatImage>(kernel);
      filter->SetInput(source->GetOutput());
      filter->SetBoundaryCondition(boundary);
      const auto streamer = itk::StreamingImageFilter<FloatImage, FloatImage>::New();
      streamer->SetInput(filter->GetOutput());
      streamer->SetNumberOfStreamDivisions(5);
      streamer->Update();
      EXPECT_TRUE(Agree(ToArray(*streamer->GetOutput()), Convolve(field, kernel, box), 1e-5 * 99 * kernel.Norm()));
    }
  }
}

TEST_P(EveryMethod, ReachesPastFourBillionPixelsInOneBuffer)
{
  const auto image = ByteImage::New();
  image->SetRegions(itk::Size<2>{ 65536, 65540 });
  image->Allocate(); // Pages that are never touched take no memory.
  std::fill_n(&image->GetPixel({ 0, 65538 }), 65536, 0);
  image->SetPixel({ 100, 65538 }, 10);
  const auto filter = Make<ByteImage>(Row({ 1, 2, 3 }));
  filter->SetInput(image);
  const Box part = MakeBox({ 5, 1 }, { 98, 65538 });
  filter->UpdateOutputInformation();
  filter->GetOutput()->SetRequestedRegion(RegionOf<2>(part));
  filter->Update();
  EXPECT_TRUE(Agree(ToArray(*filter->GetOutput()), { part, { 0, 10, 20, 30, 0 } }));
}

TEST_P(EveryMethod, AgreesWithItksConvolution)
{
  const auto image = ToImage<FloatImage>({ MakeBox({ 30, 21 }, { 4, -7 }), Noise(0, 99) });
  image->SetOrigin(itk::MakePoint(3.0, 4.0));
  for (const Array & kernel : { Array(MakeBox({ 4, 5 }), Noise(1, 9)), Array(MakeBox({ 7, 2 }), Noise(-3, 9)) })
  {
    for (const auto mode :
         { Base<FloatImage>::OutputRegionModeEnum::SAME, Base<FloatImage>::OutputRegionModeEnum::VALID })
    {
      const auto run = [&](const auto & filter) {
        filter->SetInput(image);
        filter->SetKernelImage(ToImage<FloatImage>(kernel));
        filter->NormalizeOn();
        filter->SetOutputRegionMode(mode);
        filter->Update();
        EXPECT_EQ(filter->GetOutput()->GetOrigin(), image->GetOrigin());
        return ToArray(*filter->GetOutput());
      };
      EXPECT_TRUE(Agree(run(Make<FloatImage>(kernel)), run(itk::ConvolutionImageFilter<FloatImage>::New()), 1e-3));
    }
  }
}

TEST(FastConvolution, TakesAKernelOfAnyTypeAndGeometry)
{
  const auto filter = itk::FastConvolutionImageFilter<FloatImage>::New();
  filter->SetInput(ToImage<FloatImage>(Row({ 0, 1, 0 })));
  const auto kernel = ToImage<itk::Image<long long, 2>>({ MakeBox({ 3 }, { -50, 8 }), { 1, 2, 3 } });
  kernel->SetSpacing(itk::MakeVector(9.0, 0.1));
  filter->SetKernelImage(kernel);
  filter->Update();
  EXPECT_TRUE(Agree(ToArray(*filter->GetOutput()), Row({ 1, 2, 3 })));
  EXPECT_EQ(filter->GetKernelImage(), nullptr);
  EXPECT_EQ(filter->GetKernelImageBase(), kernel.GetPointer());
}

TEST(FastConvolution, OfBorderAndBoundaryConditionTheOneSetLastCounts)
{
  const auto filter = itk::FastConvolutionImageFilter<FloatImage>::New();
  filter->SetInput(ToImage<FloatImage>(Row({ 1, 2, 3, 4 })));
  filter->SetKernelImage(ToImage<FloatImage>(Row({ 0, 0, 0, 0, 1 })));
  const auto twoBeforeTheStart = [&] {
    filter->Update();
    return filter->GetOutput()->GetPixel({});
  };
  itk::ConstantBoundaryCondition<FloatImage> constant;
  constant.SetConstant(9);
  auto * const zeroFlux = filter->GetBoundaryCondition();
  filter->SetBorderToReflect();
  EXPECT_EQ(twoBeforeTheStart(), 2);
  filter->SetBoundaryCondition(&constant);
  EXPECT_EQ(twoBeforeTheStart(), 9);
  filter->SetBorderToReplicate();
  EXPECT_EQ(twoBeforeTheStart(), 1);
  filter->SetBorderToMirror();
  EXPECT_EQ(twoBeforeTheStart(), 3);
  filter->SetBoundaryCondition(zeroFlux);
  EXPECT_EQ(twoBeforeTheStart(), 1);
}

TEST(FastConvolution, SaysWhatItChoseAndWhy)
{
  const auto filter = itk::FastConvolutionImageFilter<FloatImage>::New();
  filter->SetInput(ToImage<FloatImage>({ MakeBox({ 300, 300 }), Constant(1) }));
  filter->SetKernelImage(ToImage<ByteImage>(Ball(2, 5)));
  EXPECT_EQ(filter->GetSelectedMethod(), Method::Automatic);
  filter->Update();
  EXPECT_EQ(filter->GetSelectedMethod(), Method::Reshuffled);
  EXPECT_FALSE(filter->GetPlan().empty());
  filter->SetMethodToSeparable();
  EXPECT_TRUE(Refuses<itk::ExceptionObject>([&] { filter->Update(); },
                                            { "Method is Separable", "no outer product", "Automatic" }));
}

TEST(FastConvolution, AbortReachesEveryThread)
{
  const auto filter = itk::FastConvolutionImageFilter<FloatImage>::New();
  filter->SetInput(ToImage<FloatImage>({ MakeBox({ 1000, 1000 }), Constant(1) }));
  filter->SetKernelImage(ToImage<FloatImage>({ MakeBox({ 99, 99 }), Noise(1, 999) }));
  filter->SetMethodToDirect();
  filter->AddObserver(itk::ProgressEvent(), [&](const itk::EventObject &) { filter->AbortGenerateDataOn(); });
  EXPECT_THROW(filter->Update(), itk::ProcessAborted);
  EXPECT_EQ(filter->GetOutput()->GetBufferPointer(), nullptr);
}

TEST(ReshufflingConvolution, QuantisesWithinItsErrorBound)
{
  const Array image(MakeBox({ 80, 60 }), Noise(0, 255));
  const Array kernel =
    UnitNorm(Radial({ 21, 21 }, [](double squared) { return std::exp(-squared / (2 * 3.5 * 3.5)); }));
  const auto filter = itk::ReshufflingConvolutionImageFilter<ByteImage, FloatImage, FloatImage>::New();
  filter->SetInput(ToImage<ByteImage>(image));
  filter->SetKernelImage(ToImage<FloatImage>(kernel));
  filter->Update();
  EXPECT_EQ(filter->GetErrorBound(), 0);

  filter->SetNumberOfLevels(5);
  filter->Update();
  EXPECT_NEAR(filter->GetRedundancy(), 98.9, 0.05);
  EXPECT_NEAR(filter->GetErrorBound(), 25.2, 0.05);
  EXPECT_TRUE(Agree(ToArray(*filter->GetOutput()), Convolve(image, kernel), filter->GetErrorBound()));
  EXPECT_FALSE(Agree(ToArray(*filter->GetOutput()), Convolve(image, kernel), 0.1));
}

/** Porikli claims 50 dB or so at five levels. That holds for three of these five kernels. The figures count zero
 * as one of the levels, so the zeros are nudged into the clustering. */
TEST(ReshufflingConvolution, FiveLevelsGiveTheKnownPsnr)
{
  const auto reader = itk::ImageFileReader<ByteImage>::New();
  reader->SetImageIO(itk::PNGImageIO::New());
  reader->SetFileName(FASTFILTERING_TEST_DATA "/camera.png");

  const auto psnr = [&](const std::function<double(double, double)> & shape, bool unitSum) {
    const Array kernel(MakeBox({ 21, 21 }, { -10, -10 }), [&](const Index & p, Coordinate) {
      return shape(static_cast<double>(p[0]), static_cast<double>(p[1])) + 1e-30;
    });
    const auto  filter = itk::ReshufflingConvolutionImageFilter<ByteImage, FloatImage, FloatImage>::New();
    filter->SetInput(reader->GetOutput());
    filter->SetKernelImage(ToImage<itk::Image<double, 2>>(UnitNorm(kernel)));
    filter->SetNormalize(unitSum);
    filter->SetOutputRegionModeToValid();
    filter->Update();
    const std::vector<double> exact = ToArray(*filter->GetOutput()).values;
    filter->SetNumberOfLevels(5);
    filter->Update();
    const double squares = std::inner_product(
      exact.begin(), exact.end(), filter->GetOutput()->GetBufferPointer(), 0.0, std::plus<>(), [](double a, double b) {
        return (a - b) * (a - b);
      });
    return 10 * std::log10(255 * 255 * static_cast<double>(exact.size()) / squares);
  };
  const double pi = itk::Math::pi;
  const auto   gaussian = [](double x, double y) { return std::exp(-(x * x + y * y) / (2 * 3.5 * 3.5)); };
  const auto   sinc = [&](double x) { return x == 0 ? 1 : std::sin(pi * x) / (pi * x); };
  EXPECT_NEAR(psnr(gaussian, true), 55.9, 0.2);
  EXPECT_NEAR(psnr([](double x, double y) { return std::max(0.0, 1 - std::hypot(x, y) / 10.5); }, true), 60.0, 0.2);
  EXPECT_NEAR(
    psnr([&](double x,
             double y) { return gaussian(x, y) * std::cos(2 * pi * (x * std::cos(0.5) + y * std::sin(0.5)) / 8); },
         false),
    50.8,
    0.2);
  EXPECT_NEAR(psnr([&](double x, double y) { return sinc(x / 3) * sinc(y / 3); }, true), 48.9, 0.2);
  EXPECT_NEAR(psnr([&](double x, double y) { return -x * gaussian(x, y); }, false), 44.5, 0.2);
}

TEST(FastConvolution, KeepsItsPlanUntilSomethingThatItDependsOnChanges)
{
  const auto          filter = itk::FastConvolutionImageFilter<FloatImage>::New();
  const auto          image = ToImage<FloatImage>({ MakeBox({ 30, 20 }), Constant(1) });
  const auto          kernel = ToImage<FloatImage>(Ball(2, 3));
  FastConvolutionPlan planned{};
  const auto          plansAgain = [&](double tolerance) {
    const OperatorPointer before = planned.plan;
    const Convolution     convolution{ BufferOf(*image), BufferOf(*image), BufferOf(*kernel), {}, false };
    PlanFastConvolution(*filter, convolution, Method::Automatic, tolerance, planned);
    return planned.plan != before;
  };
  EXPECT_TRUE(plansAgain(0));
  EXPECT_FALSE(plansAgain(0));
  EXPECT_TRUE(plansAgain(0.1));
  kernel->SetPixel({}, 2);
  EXPECT_TRUE(plansAgain(0.1));
  EXPECT_FALSE(plansAgain(0.1));
}
} // namespace
} // namespace reference
