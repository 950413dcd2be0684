#include "algorithms/Harness.h"
#include "Convolution/Planner.h"
#include "Convolution/Spatial.h"
#include "Reshuffling/Reshuffling.h"
#include "Reshuffling/SharedSums.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Convolution);

std::vector<std::pair<OperatorPointer, std::string>>
EveryPlan(const Array & weights, const Workload & workload)
{
  const Kernel                                         kernel = ToKernel(weights);
  std::vector<std::pair<OperatorPointer, std::string>> plans;
  for (const Method method : { Method::Direct, Method::Separable, Method::Reshuffled, Method::FFT })
  {
    if (method != Method::Separable || SeparableGraph(kernel, { workload, kernel.Norm(), kernel.IsInteger() }))
    {
      const ConvolutionPlan planned = PlanConvolution({ kernel, workload, method });
      plans.emplace_back(planned.plan, planned.plan->description);
    }
  }
  for (const Access access : { Access::SingleOutput, Access::SingleInput })
  {
    const ReshufflingPlan planned = PlanReshuffling(kernel, workload, access);
    plans.emplace_back(planned.plan, planned.plan->description);
  }
  return plans;
}

/** Kernels with each kind of structure that a planner looks for, and with none. */
Array
RandomKernel(const std::vector<Coordinate> & size, std::mt19937 & random)
{
  const Box           box = MakeBox(size);
  const std::uint64_t seed = random() % 1000;
  const auto          mirrored = [&](const Index & position, Coordinate) {
    Index  folded = position;
    double sign = 1;
    for (unsigned axis = 0; axis < size.size(); ++axis)
    {
      folded[axis] = std::min(position[axis], size[axis] - 1 - position[axis]);
      sign *= folded[axis] != position[axis] && (seed >> axis) % 2 == 1 ? -1 : 1;
    }
    return sign * Noise(-9, 9, seed)(folded, 0);
  };
  const auto product = [&](const Index & position, Coordinate) {
    double value = 1;
    for (unsigned axis = 0; axis < size.size(); ++axis)
    {
      value *= Noise(-1, 4, seed)({ position[axis] }, axis);
    }
    return value;
  };
  switch (random() % 7)
  {
    case 0:
      return { box, Noise(-99, 99, seed) };
    case 1:
      return { box, Noise(0, 1, seed) };
    case 2:
      return { box, Constant(3) };
    case 3:
      return { box, mirrored };
    case 4:
      return { box, product };
    case 5:
      return Radial(size, [&](double squared) { return std::floor(std::max(0.0, 3 - std::sqrt(squared) / 2)); });
    default:
      return Array(box, Noise(0, 9, seed)).Mapped([](double value) { return value == 0 ? 5 : 0; });
  }
}

void
CheckRandomCase(unsigned seed)
{
  std::mt19937            random(seed);
  const auto              below = [&](Coordinate bound) { return static_cast<Coordinate>(random() % bound); };
  const unsigned          dimension = 1 + seed % 5;
  const Coordinate        longest = std::array{ 300, 70, 22, 8, 5 }[dimension - 1];
  const Coordinate        widest = std::array{ 150, 22, 10, 5, 3 }[dimension - 1];
  Box                     box;
  Box                     part;
  std::vector<Coordinate> kernelSize;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    box.start[axis] = below(21) - 10;
    box.size[axis] = 1 + below(longest);
    part.size[axis] = below(2) == 0 ? box.size[axis] : 1 + below(box.size[axis]);
    part.start[axis] = box.start[axis] + below(box.size[axis] - part.size[axis] + 1);
    kernelSize.push_back(1 + below(widest));
  }
  const SampleType type = std::array{
    SampleType::UInt8, SampleType::Int16, SampleType::Int32, SampleType::Float, SampleType::Double
  }[below(5)];
  const bool     calledBack = below(6) == 0;
  const Workload workload{ type,
                           type == SampleType::Float ? type : SampleType::Double,
                           box.size,
                           calledBack ? BorderRule::Zero : EveryBorder.at(below(5)),
                           calledBack };
  const Array    image = AsPixels({ box, Noise(-300, 30000, seed), 1 + below(2) }, type).Mapped([&](double value) {
    return type == SampleType::UInt8 ? std::fmod(value + 77, 256) : value;
  });
  const double   scale = below(2) == 0 ? 1 : 0.0123;
  const Array    kernel = RandomKernel(kernelSize, random).Mapped([&](double value) { return value * scale; });
  const Border   border{ workload.border, {}, calledBack ? Noise(0, 99) : nullptr };
  const Field    field = calledBack ? Surrounded(image, Noise(0, 99)) : Extended(image, workload.border);

  const Array  expected = Convolve(field, kernel, part, image.components);
  const bool   exact = scale == 1 && TraitsOf(type).isInteger;
  const double tolerance =
    exact ? 0 : (type == SampleType::Float ? 1e-5 : 1e-12) * kernel.Norm() * std::max(99.0, image.Peak());
  for (const auto & [plan, text] : EveryPlan(kernel, workload))
  {
    EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, part, 1 + below(8), border), expected, tolerance))
      << "seed " << seed << ": " << text;
  }
}

TEST_P(Convolution, EveryMethodMatchesTheReferenceOnRandomCases)
{
  for (unsigned seed = 0, cases = Cases(500); seed < cases; ++seed)
  {
    CheckRandomCase(seed);
  }
}

TEST_P(Convolution, NoTilingChangesABit)
{
  const Array image =
    Array(MakeBox({ 250, 45, 20 }), Noise(0, 999)).Mapped([](double value) { return AsPixel<float>(value / 7); });
  const Workload workload{ SampleType::Float, SampleType::Float, image.box.size };
  const Box      part = MakeBox({ 101, 9, 3 }, { 13, 21, 5 });
  for (const Array & kernel : { UnitNorm(Ball(3, 4)), UnitNorm({ MakeBox({ 5, 6, 4 }), Noise(1, 999) }) })
  {
    for (const Method method : { Method::Direct, Method::Reshuffled })
    {
      const OperatorPointer plan = PlanConvolution({ ToKernel(kernel), workload, method }).plan;
      const Array           whole = RunPlan(*plan, workload, image, image.box);
      EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, image.box, 37), whole));
      EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, part), whole.Cropped(part)));
    }
  }
}

/** Long rows are summed where they lie, and short ones in rings. */
TEST_P(Convolution, LongRowsGiveTheBitsOfShortOnes)
{
  std::mt19937 random(1);
  const auto   below = [&](Coordinate bound) { return static_cast<Coordinate>(random() % bound); };
  for (unsigned seed = 0, cases = Cases(40); seed < cases; ++seed)
  {
    const SampleType type = seed % 2 == 0 ? SampleType::Float : SampleType::Double;
    const Box        box = MakeBox({ 530 + below(99), 1 + below(30), 1 + below(3) }, { -3, 5, 1 });
    const Array      image = AsPixels({ box, Noise(-999, 999, seed) }, type);
    const Workload   workload{ type, type, box.size, EveryBorder.at(below(5)) };
    const Box        window = MakeBox({ 1 + below(12), 1 + below(7), 1 + below(2) });
    Array            kernel(window, Constant(0));
    ForEachPosition(
      window.With(2, { 0, 0 }), 0, [&](const Index & at) { kernel(at) = 0.1 * static_cast<double>(below(9)); });

    const OperatorPointer plan = PlanConvolution({ ToKernel(kernel), workload, Method::Direct }).plan;
    const Array           whole = RunPlan(*plan, workload, image, box, 1 + below(8));
    const Coordinate      x = below(300);
    const Box             shortRows = box.With(0, { x, x + 200 });
    EXPECT_TRUE(Agree(whole, Convolve(Extended(image, workload.border), kernel, box, 1), 1e-5 * 999 * kernel.Norm()))
      << "seed " << seed;
    EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, shortRows), whole.Cropped(shortRows))) << "seed " << seed;
  }
}

TEST_P(Convolution, OutliersStayUnderTheirTaps)
{
  for (const double outlier : { std::nan(""), HUGE_VAL, -1e20, 3e7 })
  {
    for (const Array & kernel :
         { Ball(2, 5), Array(MakeBox({ 9, 6 }), Constant(1)), Array(MakeBox({ 7, 7 }), Noise(0, 2)) })
    {
      Array image(MakeBox({ 40, 30 }), Noise(1, 9));
      image({ 20, 11 }) = image({ 0, 29 }) = outlier;
      const auto     unspoilt = [](double value) { return std::abs(value) < 1e6 ? value : NAN; };
      const Workload workload{ SampleType::Float, SampleType::Float, image.box.size };
      for (const auto & [plan, text] : EveryPlan(kernel, workload))
      {
        EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, image.box).Mapped(unspoilt),
                          Convolve(image, kernel).Mapped(unspoilt),
                          1e-5 * 9 * kernel.Norm()))
          << outlier << ": " << text;
      }
    }
  }
}

TEST_P(Convolution, MeansKeepExtremeConstants)
{
  const std::vector<std::pair<SampleType, double>> constants{
    { SampleType::UInt16, 65535 }, { SampleType::Int32, 2147483647 }, { SampleType::Float, 3e38 },
    { SampleType::Float, 1e-30 },  { SampleType::Float, 0.1 },        { SampleType::Double, 1e308 }
  };
  for (const auto & [type, value] : constants)
  {
    for (const Array & kernel : { UnitNorm(Ball(3, 3)), UnitNorm({ MakeBox({ 21, 21, 21 }), Constant(1) }) })
    {
      const Array    image(MakeBox({ 3, 2, 2 }), Constant(value));
      const Workload workload{ type, type, image.box.size };
      const double   relative = type == SampleType::Float ? 1e-5 : 1e-12;
      for (const auto & [plan, text] : EveryPlan(kernel, workload))
      {
        EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, image.box), image, relative * value)) << text;
      }
    }
  }
}

TEST_P(Convolution, IntegersAreExactUpToTheLimitOfDouble)
{
  const Array kernel(MakeBox({ 8, 8 }), Noise(-60000, 60000));
  const Array image(MakeBox({ 20, 9 }), Noise(-2e9, 2e9));
  ASSERT_LT(kernel.Norm() * image.Peak(), 0x1p53);
  const Workload workload{ SampleType::Int32, SampleType::Int64, image.box.size };
  for (const auto & [plan, text] : EveryPlan(kernel, workload))
  {
    EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, image.box), Convolve(image, kernel))) << text;
  }
}

const Workload Head{ SampleType::Float, SampleType::Float, MakeBox({ 181, 217, 181 }).size };

TEST(Planner, ChoosesByTheKernelsStructure)
{

  const auto choice = [&](const Array & kernel) {
    return PlanConvolution({ ToKernel(kernel), Head, Method::Automatic }).method;
  };
  EXPECT_EQ(choice({ MakeBox({ 3, 3, 3 }), Noise(1, 9999) }), Method::Direct);
  EXPECT_EQ(choice(Radial({ 15, 15, 15 }, [](double squared) { return AsPixel<float>(std::exp(-squared / 11)); })),
            Method::Separable);
  EXPECT_EQ(choice(Ball(3, 3)), Method::Reshuffled);
  EXPECT_EQ(choice({ MakeBox({ 31, 31, 31 }), Noise(1, 9999) }), Method::FFT);
}

TEST(Planner, PricesTheOperatorThatWillRun)
{
  const Kernel kernel = ToKernel({ MakeBox({ 15, 15, 15 }), [](const Index & at, Coordinate) {
                                    return std::exp(-0.01 * static_cast<double>(Dot(at, at)));
                                  } });
  const auto   cycles = [&](BorderRule rule, bool hasValues) {
    const Workload workload{ Head.input, Head.output, Head.size, rule, hasValues };
    return PlanConvolution({ kernel, workload, Method::Separable }).plan->CyclesPerSample(Head.size);
  };
  // Axis passes serve every rule. Only a stencil graph takes a constant, and on this kernel it is slower.
  for (const BorderRule rule : EveryBorder)
  {
    EXPECT_LT(cycles(rule, false), cycles(BorderRule::Zero, true));
  }
}

TEST(Planner, ChoosesTheNarrowestExactType)
{
  const auto type = [](SampleType input, double norm) { return Precision({ input, input }, norm, true).Choose(1); };
  EXPECT_EQ(type(SampleType::UInt8, 1419), SampleType::Float);
  EXPECT_EQ(type(SampleType::Int16, 1419), SampleType::Int32);
  EXPECT_EQ(type(SampleType::Int16, 65536), SampleType::Double);
}

TEST(SharedSums, TouchFarFewerTermsThanTheKernelHasTaps)
{
  const auto terms = [](const Array & kernel) {
    return SharedSumsGraph(ToKernel(kernel), Multiples::Integer)->CountTerms();
  };
  EXPECT_LE(terms({ MakeBox({ 21, 21 }), Constant(1) }), 24U); // of 441
  EXPECT_LE(terms(Ball(2, 10)), 60U);                          // of 317
  EXPECT_LE(terms(Ball(3, 10)), 260U);                         // of 4169
}
} // namespace
} // namespace reference
