#include "algorithms/Harness.h"
#include "Convolution/Planner.h"
#include "Fourier/FourierTile.h"
#include "Fourier/Magnitudes.h"
#include "Fourier/TransformSize.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Fourier);

/** The frequency that a transform leaves at a place: the digits of the place, reversed. */
Coordinate
FrequencyAt(Coordinate place, Coordinate length)
{
  Coordinate frequency = 0;
  Coordinate weight = 1;
  for (const int radix : Radices(length))
  {
    length /= radix;
    frequency += place / length % radix * weight;
    weight *= radix;
  }
  return frequency;
}

template <typename T>
void
CheckAgainstPlainDft(Coordinate length, Coordinate width, Coordinate stride, bool isRightAngle)
{
  const FourierKernels<T> kernels = FourierKernelsFor<T>();
  const FourierAxis<T>    axis(length, isRightAngle);
  const Array             signal(MakeBox({ stride, length, 2 }), Noise(-99, 99, length));
  std::vector<T>          data(signal.values.begin(), signal.values.end());
  const Columns<T>        columns{ data.data(), data.data() + stride * length, width, stride };
  const double            tolerance = 200.0 * std::numeric_limits<T>::epsilon() * static_cast<double>(length);

  kernels.forward(axis, columns);
  for (Coordinate place = 0; place < length; ++place)
  {
    const Coordinate     x = place % width;
    const Coordinate     quarters = 4 * FrequencyAt(place, length) - (isRightAngle ? 1 : 0);
    std::complex<double> sum;
    for (Coordinate j = 0; j < length; ++j)
    {
      const double turns = static_cast<double>(Modulo(quarters * j, 4 * length)) / static_cast<double>(4 * length);
      sum += std::complex(signal({ x, j, 0 }), signal({ x, j, 1 })) * std::polar(1.0, -2 * Pi * turns);
    }
    const std::complex<double> made(columns.real[place * stride + x], columns.imaginary[place * stride + x]);
    ASSERT_LE(std::abs(made - sum), tolerance) << "length " << length << ", width " << width << ", at " << place;
  }
  kernels.inverse(axis, columns);
  for (Coordinate i = 0; i < 2 * length * stride; ++i)
  {
    ASSERT_NEAR(data[i], signal.values[i] * static_cast<double>(i % stride < width ? length : 1), 4 * tolerance);
  }
}

TEST_P(Fourier, EveryLengthEqualsThePlainDft)
{
  const Coordinate lanes = FourierKernelsFor<float>().lanes;
  for (Coordinate length = 1; length < 1100; length = FourierLength(length + 1 + (length > 130 ? length / 8 : 0)))
  {
    const std::array<std::pair<Coordinate, Coordinate>, 3> layouts{
      { { 1, 1 }, { lanes, lanes }, { 2 * lanes, 2 * lanes + 3 } }
    };
    for (const auto & [width, stride] : layouts)
    {
      for (const bool isRightAngle : { false, true })
      {
        CheckAgainstPlainDft<float>(length, width, stride, isRightAngle);
        CheckAgainstPlainDft<double>(length, width, stride, isRightAngle);
      }
    }
  }
}

Array
ByFourier(const Array & image, const Array & kernel, SampleType type = SampleType::Float, unsigned threads = 1)
{
  const Workload workload{ type, type, image.box.size };
  return RunPlan(
    *PlanConvolution({ ToKernel(kernel), workload, Method::FFT }).plan, workload, image, image.box, threads);
}

TEST_P(Fourier, ManyTilesMakeTheWhole)
{
  for (const auto & [size, kernelSize] : { std::pair(MakeBox({ 9000 }), MakeBox({ 40 })),
                                           std::pair(MakeBox({ 700, 300 }), MakeBox({ 4, 3 })),
                                           std::pair(MakeBox({ 20, 90, 100 }), MakeBox({ 3, 1, 2 })) })
  {
    ASSERT_NE(ChooseFourierTiling(size.size, kernelSize.size, 4, FourierKernelsFor<float>().lanes).tileSize, size.size);
    const Array image(size, Noise(-99, 99));
    const Array kernel = UnitNorm({ kernelSize, Noise(-9, 9) });
    EXPECT_TRUE(Agree(ByFourier(image, kernel), Convolve(image, kernel), 1e-4));
  }
}

TEST_P(Fourier, ThreadsThatShareATileChangeNoBit)
{
  for (const auto & [size, kernelSize] : { std::pair(MakeBox({ 400, 500 }), MakeBox({ 301, 301 })),
                                           std::pair(MakeBox({ 60, 50, 50 }), MakeBox({ 31, 31, 31 })) })
  {
    Array image(size, Noise(1, 99));
    image({ 3, 4 }) = NAN;
    image({ 50, 40 }) = 1e9;
    const Array kernel = UnitNorm({ kernelSize, Noise(1, 9) });
    EXPECT_TRUE(Agree(ByFourier(image, kernel, SampleType::Float, 32), ByFourier(image, kernel)));
  }
}

/** 1 to 2 in the first columns, and a fill in the others. */
Array
WithFill(Coordinate columns, double fill)
{
  return { MakeBox({ 200, 24 }), [=](const Index & position, Coordinate) {
            return position[0] < columns ? 1 + Noise(0, 1023)(position, 0) / 1024 : fill;
          } };
}

const Array &
Dense()
{
  static const Array kernel = UnitNorm({ MakeBox({ 5, 9 }), Noise(1, 99) });
  return kernel;
}

TEST_P(Fourier, AFillLeavesThePixelsBeyondItsReachAccurate)
{
  for (const double fill : { -9999.0, 2048.0, 1e12, double{ std::numeric_limits<float>::lowest() } })
  {
    for (const Coordinate columns : { 4, 100, 199 })
    {
      const Array image = AsPixels(WithFill(columns, fill), SampleType::Float);
      const Array result = ByFourier(image, Dense());
      const Array expected = Convolve(image, Dense());
      const Box   unreached = MakeBox({ columns - 2, 24 });
      EXPECT_TRUE(Agree(result.Cropped(unreached), expected.Cropped(unreached), 2e-6)) << fill << " from " << columns;
      EXPECT_TRUE(Agree(result, expected, 1e-5 * std::abs(fill))) << fill << " from " << columns;
    }
  }
}

TEST_P(Fourier, TheNoiseOfAFillDoesNotOverflowUnderAHeavyKernel)
{
  const Array image = AsPixels(WithFill(100, -3.4e38), SampleType::Float);
  const Array kernel = Dense().Mapped([](double weight) { return 1.5e9 * weight; });
  const Box   unreached = MakeBox({ 98, 24 });
  EXPECT_TRUE(Agree(ByFourier(image, kernel).Cropped(unreached), Convolve(image, kernel).Cropped(unreached), 3e3));
}

TEST(FourierPlanning, OnlyWhatIsProtectedTakesFurtherTransforms)
{
  const auto cutoffs = [](int smallOnes, double large) {
    Magnitudes magnitudes;
    for (int i = 0; i < 4096; ++i)
    {
      magnitudes.Add(i < smallOnes ? 1 : large);
    }
    return magnitudes.Cutoffs(large).size();
  };
  EXPECT_EQ(cutoffs(16, 1024), 1U);
  EXPECT_EQ(cutoffs(15, 1024), 0U);
  EXPECT_EQ(cutoffs(16, 1023), 0U);

  Magnitudes everyOctave;
  for (int exponent = -100; exponent <= 100; ++exponent)
  {
    everyOctave.Add(std::exp2(exponent));
  }
  EXPECT_EQ(everyOctave.Cutoffs(0x1p100), std::vector{ SpikeRatio });
}

TEST_P(Fourier, ThreeSizesOfValueStayApart)
{
  const Array image(MakeBox({ 150, 24 }), [](const Index & at, Coordinate) {
    return Noise(64, 127)(at, 0) * (at[0] < 50 ? 0x1p-50 : 1) * (at[0] >= 100 ? 0x1p70 : 1);
  });
  const Array result = ByFourier(image, Dense());
  const Array expected = Convolve(image, Dense());
  for (const Coordinate end : { 48, 98, 150 })
  {
    const Box part = MakeBox({ end, 24 });
    EXPECT_TRUE(Agree(result.Cropped(part), expected.Cropped(part), 1e-5 * image.Cropped(part).Peak())) << end;
  }
}

TEST_P(Fourier, AnEmptyBackgroundStaysZeroAndOneSpikeIsNotLost)
{
  Array image(MakeBox({ 300, 200 }), Constant(0));
  image({ 150, 100 }) = 0x1p100;
  const Array kernel = UnitNorm({ MakeBox({ 101, 101 }), Noise(1, 9) });
  const Array result = ByFourier(image, kernel);
  const Box   reached = MakeBox({ 101, 101 }, { 100, 50 });
  ForEachPosition(image.box, 0, [&](const Index & at) {
    const double expected = reached.Holds(at) ? 0x1p100 * kernel(at - reached.start) : 0;
    ASSERT_NEAR(result(at), expected, 1e-4 * expected);
  });
}

TEST_P(Fourier, NanAndInfinitiesGiveWhatTheSumGives)
{
  const std::array strange{ std::nan(""), HUGE_VAL, -HUGE_VAL, HUGE_VAL };
  for (unsigned seed = 0, cases = Cases(12); seed < cases; ++seed)
  {
    const Array image(MakeBox({ 70, 40 }), [&](const Index & at, Coordinate) {
      const auto draw = static_cast<std::size_t>(Noise(0, 199, seed)(at, 0));
      return draw <= seed % 4 || at[0] > 55 ? strange.at((seed % 4 + draw * (seed % 3)) % 4) : Noise(1, 9)(at, 0);
    });
    const Array kernel(MakeBox({ 7, 6 }), Noise(seed % 2 == 0 ? -2 : 0, 2, seed));
    for (const SampleType type : { SampleType::Float, SampleType::Double })
    {
      EXPECT_TRUE(Agree(ByFourier(image, kernel, type), Convolve(image, kernel), 1e-3)) << seed;
    }
  }
}

TEST(FourierPlanning, IntegersTooLargeForATransformStayExact)
{
  const Array    kernel(MakeBox({ 4, 4 }), Noise(1e13, 2e13));
  const Array    image(MakeBox({ 20, 9 }), Noise(0, 9));
  const Workload workload{ SampleType::UInt8, SampleType::Int64, image.box.size };
  const auto     plan = PlanConvolution({ ToKernel(kernel), workload, Method::FFT }).plan;
  EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, image.box), Convolve(image, kernel)));
}
} // namespace
} // namespace reference
