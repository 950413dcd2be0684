#include "Derivatives/Derivatives.h"
#include "Derivatives/Quantities.h"
#include "Gaussian/Gaussian.h"
#include "algorithms/Harness.h"
#include "reference/Derivatives.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Derivatives);

/** For a plan with one output of several components, and perhaps a mask. */
Array
RunOnImage(const Operator & plan,
           const Workload & workload,
           const Array &    input,
           const Array &    output,
           const Array *    mask = nullptr)
{
  const Stored  samples(input, workload.input);
  const Stored  inside(mask ? *mask : input, SampleType::Float);
  const Stored  results(output, workload.output);
  SerialWorkers workers(3);
  const Source  source{ samples.GetView(), input.box, {}, mask ? std::optional(inside.GetView()) : std::nullopt };
  plan.Run({ source }, { results.GetView() }, workers);
  return results.ToArray();
}

/** Of one pixel, repeated so that it fills whole vectors and a part of one. */
template <typename T>
Values
Applied(const PixelFunction & function, const Values & pixel)
{
  constexpr Coordinate        width = 35;
  std::vector<std::vector<T>> rows;
  std::vector<T *>            starts;
  for (std::size_t i = 0; i < function.inputs + function.outputs; ++i)
  {
    starts.push_back(rows.emplace_back(width, static_cast<T>(i < pixel.size() ? pixel[i] : 0)).data());
  }
  function.Apply<T>(starts.data(), starts.data() + function.inputs, width);
  Values results;
  std::for_each(rows.begin() + function.inputs, rows.end(), [&](const std::vector<T> & row) {
    EXPECT_TRUE(row.front() == row.back() || std::isnan(row.front()));
    results.push_back(row.back());
  });
  return results;
}

/** A matrix with these eigenvalues, at any angles or along the axes. */
Values
TriangleWith(const Values & eigenvalues, Dice & dice)
{
  const std::size_t   size = eigenvalues.size();
  std::vector<Values> matrix(size, Values(size));
  for (std::size_t i = 0; i < size; ++i)
  {
    matrix[i][i] = eigenvalues[i];
  }
  for (std::size_t p = 0; p + 1 < size; ++p)
  {
    for (std::size_t q = p + 1; q < size; ++q)
    {
      Turn(matrix, p, q, dice.OneOf({ 0.0, 1e-5, 1.0, 1.0 }) * dice.Real(-Pi, Pi));
    }
  }
  Values triangle;
  for (std::size_t row = 0; row < size; ++row)
  {
    triangle.insert(triangle.end(), matrix[row].begin() + row, matrix[row].end());
  }
  return triangle;
}

TEST_P(Derivatives, HaveAccurateEigenvaluesHoweverCloseOrLarge)
{
  for (unsigned seed = 0, cases = Cases(20000); seed < cases; ++seed)
  {
    Dice         dice(seed);
    const auto   size = dice.OneOf({ 1U, 2U, 3U, 3U, 3U, 3U, 4U, 6U });
    const double unit = std::pow(10.0, dice.Real(-30, 37));
    Values       expected{ dice.Real(-1, 1) * unit };
    while (expected.size() < size)
    {
      const double gap = dice.OneOf({ 0.0, 1e-12, 1e-7, 1e-4, 1e-2, 1.0, 1.0 }) * dice.Real(-1, 1);
      expected.push_back(dice.OneOf({ 1.0, 1.0, 1.0, -1.0, 0.0 }) * (expected.back() + gap * unit));
    }
    const Values triangle = TriangleWith(expected, dice);
    std::sort(expected.rbegin(), expected.rend());
    const double peak = Row(expected).Peak();
    const Values inFloat = Applied<float>(Eigenvalues(size), triangle);
    ASSERT_TRUE(Agree(Row(inFloat), Row(expected), 8 * 0x1p-23 * peak)) << seed;
    ASSERT_TRUE(std::is_sorted(inFloat.rbegin(), inFloat.rend())) << seed;
    // The turns above round too.
    ASSERT_TRUE(Agree(Row(Applied<double>(Eigenvalues(size), triangle)), Row(expected), 16 * 0x1p-52 * peak)) << seed;
  }
}

TEST_P(Derivatives, HaveNaNForEigenvaluesOnlyIfTheMatrixIsNotFinite)
{
  using Limits = std::numeric_limits<float>;
  for (const unsigned size : { 2, 3, 4 })
  {
    const PixelFunction function = Eigenvalues(size);
    EXPECT_EQ(Applied<float>(function, Values(function.inputs)), Values(size));
    for (std::size_t entry = 0; entry < function.inputs; ++entry)
    {
      for (const float others : { 0.0F, 1.0F, Limits::denorm_min(), Limits::lowest() })
      {
        for (const float value : { Limits::denorm_min(), Limits::max(), Limits::quiet_NaN() })
        {
          Values triangle(function.inputs, others);
          triangle[entry] = value;
          const Values values = Applied<float>(function, triangle);
          const auto   count = std::count_if(values.begin(), values.end(), [](double one) { return std::isnan(one); });
          EXPECT_EQ(count, std::isnan(value) ? size : 0) << entry << ' ' << others << ' ' << value;
        }
      }
    }
  }
}

TEST_P(Derivatives, HaveAMagnitudeWhoseSquareWouldNotFit)
{
  for (const double unit : { 0x1p-140, 0x1p-80, 1.0, 0x1p120 })
  {
    EXPECT_EQ(Applied<float>(Magnitude(3), { 2 * unit, -3 * unit, 6 * unit }), Values{ 7 * unit });
  }
}

TEST_P(Derivatives, MeetTheToleranceInEveryForm)
{
  std::string plans;
  for (unsigned seed = 0, cases = Cases(40); seed < cases; ++seed)
  {
    Dice         dice(seed);
    const auto   dimension = static_cast<unsigned>(dice(1, 3));
    const double tolerance = dice.OneOf({ 0.1, 1e-2, 1e-3, 1e-3, 1e-3, 1e-5, 1e-9 });
    ScaleSpace   space{ {}, {}, BorderRule::Zero };
    Index        radius{};
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      const double pixels = std::exp(dice.Real(-1.5, axis == 0 ? 4 : 1.6));
      space.spacing.push_back(dice.Real(0.3, 3));
      space.sigma.push_back(pixels * space.spacing[axis]);
      radius[axis] = static_cast<Coordinate>(6 * pixels) + 2;
    }
    // The response to an impulse is a product of those along the axes.
    const Box       box = Pad({ { dice(-20, 20) } }, radius);
    const Index     centre = box.start + radius;
    const Array     impulse(box, [&](const Index & at, Coordinate) { return at == centre ? 1 : 0; });
    const Workload  workload{ SampleType::Float, SampleType::Float, box.size, space.border };
    GaussianRequest request{ space.sigma, space.spacing, tolerance };
    request.orders = QuantityOf(dice.Flip() ? Derivative::Gradient : Derivative::Hessian, dimension).orders;
    request.orders.emplace_back();
    const OperatorPointer plan = MapGaussian(request, Identity(request.orders.size()), workload, box);
    const auto            results = RunAll(*plan, { SampleType::Float, SampleType::Double }, impulse, box, dice(1, 4));
    for (std::size_t i = 0; i < results.size(); ++i)
    {
      std::vector<Array> factors;
      for (unsigned axis = 0; axis < dimension; ++axis)
      {
        const Array line(MakeBox({ box.size[axis] }, { -radius[axis] }),
                         [](const Index & at, Coordinate) { return at[0] == 0; });
        factors.push_back(ScaleSpace{ { space.sigma[axis] }, { space.spacing[axis] }, space.border }.Derivative(
          line, { request.orders[i][axis] }, line.box));
      }
      const Array expected(box, [&](const Index & at, Coordinate) {
        double product = 1;
        for (unsigned axis = 0; axis < dimension; ++axis)
        {
          product *= factors[axis].values[at[axis] - box.start[axis]];
        }
        return product;
      });
      ASSERT_TRUE(Agree(results[i], expected, tolerance * expected.Peak()))
        << seed << ' ' << i << ' ' << plan->description;
    }
    plans += plan->description;
  }
  for (const char * form : { "taps\n", "taps, then differences", "pixels, then differences", "pixels\n" })
  {
    EXPECT_NE(plans.find(form), std::string::npos) << form;
  }
}

TEST_P(Derivatives, AreExactForAQuadratic)
{
  const Box   box = MakeBox({ 400, 90 }, { -200, -45 });
  const Array input(box, [](const Index & at, Coordinate) { return 3 * at[0] * at[0] - at[0] * at[1] + 5 * at[1]; });
  const Box   middle = Pad({}, { 9, 2 });
  for (const double sigma : { 0.0, 0.7, 2.0, 3.0 })
  {
    const Workload workload{ SampleType::Double, SampleType::Double, box.size };
    const auto     plan = PlanDerivative(Derivative::Hessian, { { sigma, sigma }, { 2, 1 }, 1e-3 }, {}, workload, box);
    const Array    expected(middle, [](const Index &, Coordinate i) { return Values{ 1.5, -0.5, 0 }[i]; }, 3);
    EXPECT_TRUE(Agree(RunOnImage(*plan, workload, input, { middle, Constant(9), 3 }), expected, 1e-9)) << sigma;
  }
}

TEST_P(Derivatives, GiveTheFeaturesUnderEveryBorder)
{
  for (unsigned seed = 0, cases = Cases(10); seed < cases; ++seed)
  {
    Dice             dice(seed);
    const auto       dimension = static_cast<unsigned>(dice(1, 4));
    const Array      input(dice.AnyBox(dimension, 400), Noise(0, 10, seed));
    const Box        part = dice.PartOf(input.box);
    const ScaleSpace space{ Values(dimension, dice.OneOf({ 0.8, 2.0, 4.0, 40.0 })),
                            Values(dimension, 1),
                            EveryBorder.at(seed % 5) };
    const Workload   workload{ SampleType::UInt16, SampleType::Float, input.box.size, space.border };
    const Array      expected = FeaturesOf(input, space, part);
    const auto       plan = PlanFeatures({ { space.sigma[0] }, space.spacing, 1e-3 }, {}, workload, input.box);
    const double     bound = 2e-3 * std::max(10.0, expected.Peak()); // The structure tensor's squares exceed the input.
    EXPECT_TRUE(Agree(RunOnImage(*plan, workload, input, { part, Constant(9), expected.components }), expected, bound))
      << seed;
  }
}

TEST_P(Derivatives, GiveTheSameObjectnessWithinAMask)
{
  const Array    input(MakeBox({ 150, 90, 80 }, { -7, 3 }), Noise(0, 200));
  const Array    mask(input.box, [](const Index & at, Coordinate) {
    const double outside = at[0] % 2 == 0 ? std::nan("") : 0;
    return at[1] + at[2] < 40 && at[0] % 9 != 0 ? -1 : outside;
  });
  const Workload workload{ SampleType::UInt8, SampleType::Float, input.box.size };
  const auto     plan = PlanObjectness(
    { { 1, 2, 5 }, { 1, 1, 1 }, 1e-3 }, { Measure::Frangi, 1, true, 0.5, 0.5, 5, true }, workload, input.box);
  const Array whole = RunOnImage(*plan, workload, input, { input.box, Constant(9) });
  const Array expected(input.box, [&](const Index & at, Coordinate) { return mask(at) < 0 ? whole(at) : 0; });
  EXPECT_GT(expected.Peak(), 1);
  EXPECT_TRUE(Agree(RunOnImage(*plan, workload, input, { input.box, Constant(9) }, &mask), expected));
}
} // namespace
} // namespace reference
