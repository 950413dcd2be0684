#include "OrientedGaussian/Translation.h"
#include "Engine/Text.h"

#include <cmath>
#include <map>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
using Line = AxisFilter::Phase;

/** A separable stencil on the grid of the phases. */
struct Shift
{
  double            weight;
  std::vector<Line> lines;
};

using Pass = std::vector<Shift>;

Line
Spline(unsigned degree, double place)
{
  const double shifted = place + (degree + 1) / 2.0;
  const double fraction = shifted - std::floor(shifted);
  Line         line{ static_cast<Coordinate>(std::floor(shifted)) - degree, std::vector<double>(degree + 1) };
  line.weights[0] = 1;
  for (unsigned k = 1; k <= degree; ++k) // the recurrence of Cox and de Boor
  {
    for (unsigned j = k + 1; j-- > 0;)
    {
      line.weights[j] =
        ((j > 0 ? line.weights[j - 1] : 0) * (fraction + k - j) + line.weights[j] * (1 - fraction + j)) / k;
    }
  }
  return line;
}

Line
Convolved(const Line & a, const Line & b)
{
  Line both{ a.first + b.first, std::vector<double>(a.weights.size() + b.weights.size() - 1) };
  for (std::size_t i = 0; i < a.weights.size(); ++i)
  {
    for (std::size_t j = 0; j < b.weights.size(); ++j)
    {
      both.weights[i + j] += a.weights[i] * b.weights[j];
    }
  }
  return both;
}

Box
BoxOf(const std::vector<Line> & lines)
{
  Box box;
  for (unsigned axis = 0; axis < lines.size(); ++axis)
  {
    box.start[axis] = lines[axis].first;
    box.size[axis] = static_cast<Coordinate>(lines[axis].weights.size());
  }
  return box;
}

/** The product of the lines' weights at a position, from `firstAxis` on. */
double
Product(const std::vector<Line> & lines, const Index & position, unsigned firstAxis)
{
  double product = 1;
  for (unsigned axis = firstAxis; axis < lines.size(); ++axis)
  {
    product *= lines[axis].weights[position[axis] - lines[axis].first];
  }
  return product;
}

/** Makes the passes of a detector. With `wholeRows`, copies lie on whole planes of one axis, which then needs no
 * spline. */
class PassMaker
{
public:
  PassMaker(const Detector & detector, const Space & space, const Recipe & recipe, bool wholeRows)
    : m_Space(space)
    , m_Recipe(recipe)
  {
    const double width = detector.Width();
    for (const Arrow & direction : detector.Along())
    {
      // Two stages are cheapest when the first ends at the geometric mean.
      const double middle = recipe.stages == 2 ? std::sqrt(width * detector.along) : width;
      if (recipe.stages == 2)
      {
        Add(direction, width, middle, wholeRows, detector);
      }
      Add(direction, middle, detector.along, wholeRows, detector);
    }
    Shift rest{ 1, std::vector<Line>(space.dimension, { 0, { 1 } }) };
    for (unsigned axis = 0; axis < space.dimension; ++axis)
    {
      for (unsigned i = 0; i < m_Unblurred[axis]; ++i)
      {
        rest.lines[axis] =
          Convolved(rest.lines[axis], { -1, { recipe.Blur() / 2, 1 - recipe.Blur(), recipe.Blur() / 2 } });
      }
    }
    if (passes.empty() || Volume(BoxOf(rest.lines).size) > 1)
    {
      passes.push_back({ rest });
    }
  }

  std::vector<Pass> passes;

private:
  void
  Add(const Arrow & direction, double from, double to, bool wholeRows, const Detector & detector)
  {
    const double longest = LongestStep(from, to, m_Recipe);
    const Arrow  slopes = m_Space.ToIndices(direction);
    double       step = wholeRows ? 0 : longest;
    unsigned     whole = MaximumDimension;
    for (unsigned axis = 0; axis < m_Space.dimension && wholeRows; ++axis)
    {
      // Splines along the second axis share their loads, so it is the last choice.
      const double planes = std::floor(longest * std::abs(slopes[axis]));
      if (m_Recipe.phases[axis] == 1 && planes > 0 &&
          planes / std::abs(slopes[axis]) * (axis == 1 && m_Space.dimension > 2 ? 0.6 : 1) >
            step * (whole == 1 && m_Space.dimension > 2 ? 0.6 : 1))
      {
        step = planes / std::abs(slopes[axis]);
        whole = axis;
      }
    }
    if (whole < MaximumDimension && step > longest / 3)
    {
      m_Unblurred[whole] += m_Recipe.degree > 0 ? 1 : 0;
    }
    else
    {
      step = longest;
      whole = MaximumDimension;
    }
    Pass & pass = passes.emplace_back();
    for (const Component & component : Bend(Lengthen(direction, from, to, step, m_Recipe.reach), detector))
    {
      const Arrow place = m_Space.ToIndices(component.offset);
      pass.push_back({ component.weight, {} });
      for (unsigned axis = 0; axis < m_Space.dimension; ++axis)
      {
        pass.back().lines.push_back(
          Spline(axis == whole ? 0 : m_Recipe.degree, place[axis] * static_cast<double>(m_Recipe.phases[axis])));
      }
    }
  }

  const Space &                          m_Space;
  const Recipe &                         m_Recipe;
  std::array<unsigned, MaximumDimension> m_Unblurred{}; // passes that left each axis alone
};

/** All passes as one. Only a single pass can have several phases. */
Pass
Flattened(const std::vector<Pass> & passes)
{
  Pass all = passes.front();
  for (auto pass = passes.begin() + 1; pass != passes.end(); ++pass)
  {
    Pass product;
    for (const Shift & a : all)
    {
      for (const Shift & b : *pass)
      {
        product.push_back({ a.weight * b.weight, a.lines });
        std::transform(a.lines.begin(), a.lines.end(), b.lines.begin(), product.back().lines.begin(), Convolved);
      }
    }
    all = std::move(product);
  }
  return all;
}

/** The weights on the input that a spline over the phases of a base comes to. */
Line
OnInput(const Line & spline, const Bases & bases, unsigned axis, Coordinate order)
{
  const Coordinate phases = bases.phases[axis];
  const Coordinate stride = bases.strides[axis];
  const Interval   window = bases.Window().Along(axis);
  Line             line{ stride * FloorDivide(spline.first, phases) + window.first,
             std::vector<double>(stride * (spline.weights.size() - 1) + window.Size() + 1) };
  Coordinate       place = spline.first;
  for (const double weight : spline.weights)
  {
    const Line & base = bases.Line(axis, order, Modulo(place, phases));
    double *     sum = &line.weights[stride * FloorDivide(place++, phases) + base.first - line.first];
    std::transform(
      base.weights.begin(), base.weights.end(), sum, sum, [=](double a, double b) { return weight * a + b; });
  }
  return line;
}

/** The kernel that the passes really apply. Makes its sum right, by changing the last factor.
 * With strides it differs from pixel to pixel, the most between one on a node and one `between` the nodes. */
Kernel
Effective(const Pass & shifts, const Bases & bases, std::vector<double> & factors, bool between = false)
{
  const std::vector<Index> & orders = bases.Orders();
  std::vector<Shift>         products;
  std::vector<double>        sums(orders.size());
  Box                        window;
  for (const Shift & shift : shifts)
  {
    for (std::size_t base = 0; base < orders.size(); ++base)
    {
      Shift & product = products.emplace_back(Shift{ shift.weight, {} });
      double  sum = shift.weight;
      for (unsigned axis = 0; axis < shift.lines.size(); ++axis)
      {
        const Coordinate stride = bases.strides[axis];
        const Coordinate past = between ? stride / 2 : 0;
        const Line       expansion =
          stride > 1 ? Spline(3, static_cast<double>(past) / static_cast<double>(stride)) : Line{ 0, { 1 } };
        Line & line =
          product.lines.emplace_back(OnInput(Convolved(shift.lines[axis], expansion), bases, axis, orders[base][axis]));
        line.first -= past;
        sum *= std::accumulate(line.weights.begin(), line.weights.end(), 0.0);
      }
      sums[base] += sum;
      window = Hull(window, BoxOf(product.lines));
    }
  }
  if (orders.back() == Index{})
  {
    factors.back() =
      (orders.size() == 1 ? 1 : -std::inner_product(sums.begin(), sums.end() - 1, factors.begin(), 0.0)) / sums.back();
  }
  Kernel      kernel{ window, std::vector<double>(Volume(window.size)) };
  const Index strides = DenseStrides(window.size);
  for (std::size_t i = 0; i < products.size(); ++i)
  {
    const auto & [weight, lines] = products[i];
    const std::vector<double> & row = lines[0].weights;
    const double                scale = weight * factors[i % orders.size()];
    ForEachPosition(BoxOf(lines), 1, [&, &all = lines](const Index & offset) {
      double * sum = &kernel.weights[Dot(offset - window.start, strides)];
      std::transform(row.begin(), row.end(), sum, sum, [factor = scale * Product(all, offset, 1)](double a, double b) {
        return factor * a + b;
      });
    });
  }
  return kernel;
}

Stage
ToStage(const Pass & pass, const Index & phases)
{
  std::map<std::pair<Buffer, Index>, double> weights;
  for (const Shift & shift : pass)
  {
    ForEachPosition(BoxOf(shift.lines), 0, [&](const Index & place) {
      Index offset{};
      Index phase{};
      std::transform(place.begin(), place.end(), phases.begin(), offset.begin(), FloorDivide);
      std::transform(place.begin(), place.end(), phases.begin(), phase.begin(), Modulo);
      weights[{ Dot(phase, DenseStrides(phases)), offset }] += shift.weight * Product(shift.lines, place, 0);
    });
  }
  std::vector<Term> terms;
  for (const auto & [key, weight] : weights)
  {
    if (weight != 0)
    {
      terms.push_back({ key.first, key.second, weight });
    }
  }
  return MakeStage(std::move(terms));
}
} // namespace

std::string
Recipe::Describe() const
{
  const std::array names{ "rounded", "linear", "quadratic", "cubic", "quartic", "quintic" };
  return Text(names.at(degree),
              " shifts",
              Volume(phases) > 1 ? " on " + SizeText(phases) + " phases" : "",
              Volume(strides) > 1 ? " on every " + SizeText(strides) + " pixels" : "",
              stages > 1 ? " in two stages" : "");
}

AxisFilters
Expansion(const Index & strides)
{
  AxisFilters filters;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    for (Coordinate phase = 0; phase < strides[axis] && strides[axis] > 1; ++phase)
    {
      filters[axis].resize(1);
      filters[axis][0].phases.push_back(Spline(3, static_cast<double>(phase) / static_cast<double>(strides[axis])));
    }
  }
  return filters;
}

double
LongestStep(double from, double to, const Recipe & recipe)
{
  return recipe.step * from * std::sqrt(to * to - from * from) / to;
}

std::vector<Component>
Lengthen(const Arrow & direction, double from, double to, double step, double reach)
{
  const double           spread = std::sqrt(to * to - from * from);
  const long             last = std::lround(reach * spread / step);
  std::vector<Component> components;
  for (long m = -last; m <= last; ++m)
  {
    const double place = static_cast<double>(m) * step;
    components.push_back({ Moved({}, place, direction),
                           step / (std::sqrt(2 * Pi) * spread) * std::exp(-place * place / (2 * spread * spread)) });
  }
  return components;
}

std::vector<Component>
Bend(std::vector<Component> components, const Detector & detector)
{
  const double k = detector.curvature;
  if (k == 0)
  {
    return components;
  }
  const Arrow normal = detector.Across()[0];
  const Arrow tangent = detector.Along()[0];
  for (Component & component : components)
  {
    const double t = Dot(component.offset, tangent);
    const double push = k * std::pow(detector.Width(), 2) / 2 * (std::pow(t / detector.along, 2) - 1);
    const double chord = 2 * std::sin(k * t / 2) / k;
    component.weight *= std::exp((t * t - chord * chord) / (2 * std::pow(detector.Spread(), 2)));
    component.offset = Moved(
      Moved({}, k * chord * chord / 2 + push * std::cos(k * t), normal), (1 / k - push) * std::sin(k * t), tangent);
  }
  return components;
}

std::vector<std::pair<Index, double>>
Glimpse(const Detector & detector, const Space & space)
{
  const std::vector<Arrow>              directions = detector.Along();
  const double                          step = std::max(2 * detector.Width(), detector.Spread() / 3);
  std::vector<std::pair<Index, double>> taps;
  double                                sum = 0;
  for (const Arrow & direction : directions)
  {
    for (const Component & component : Bend(Lengthen(direction, detector.Width(), detector.along, step, 2), detector))
    {
      const Arrow place = space.ToIndices(component.offset);
      Index &     offset = taps.emplace_back(Index{}, component.weight).first;
      std::transform(place.begin(), place.end(), offset.begin(), [](double x) { return std::lround(x); });
      sum += component.weight;
    }
  }
  std::for_each(taps.begin(), taps.end(), [=](auto & tap) { tap.second /= sum; });
  return taps.empty() ? decltype(taps){ { {}, 1 } } : taps;
}

double
RootMeanSquareError(const Kernel & truth, const Kernel & approximation)
{
  const auto square = [](const Kernel & kernel) {
    return std::inner_product(kernel.weights.begin(), kernel.weights.end(), kernel.weights.begin(), 0.0);
  };
  const Box    window = Hull(truth.window, approximation.window);
  Kernel       error = truth.Padded(window);
  const Kernel other = approximation.Padded(window);
  std::transform(
    error.weights.begin(), error.weights.end(), other.weights.begin(), error.weights.begin(), std::minus<>());
  return square(error) > 0 ? std::sqrt(square(error) / square(truth)) : 0;
}

double
ErrorOfFreeShifts(const Detector & detector,
                  const Kernel &   truth,
                  const Space &    space,
                  const Recipe &   recipe,
                  const Bases &    bases)
{
  std::vector<double> factors = bases.Factors(detector, space);
  return RootMeanSquareError(truth,
                             Effective(Flattened(PassMaker(detector, space, recipe, false).passes), bases, factors));
}

std::optional<Translation>
Translate(const Detector & detector,
          const Kernel &   truth,
          const Space &    space,
          const Recipe &   recipe,
          const Bases &    bases,
          double           tolerance)
{
  for (const bool wholeRows : { true, false })
  {
    if (wholeRows && (detector.curvature != 0 || recipe.degree == 0))
    {
      continue;
    }
    const Space             nodes = bases.OfNodes(space);
    const std::vector<Pass> passes = PassMaker(detector, nodes, recipe, wholeRows).passes;
    Translation             translation{ bases.Factors(detector, space), {}, {}, 0, 0 };
    translation.error = RootMeanSquareError(truth, Effective(Flattened(passes), bases, translation.factors));
    if (translation.error <= tolerance && Volume(bases.strides) > 1)
    {
      translation.error = std::max(
        translation.error, RootMeanSquareError(truth, Effective(Flattened(passes), bases, translation.factors, true)));
    }
    if (translation.error > 3 * tolerance)
    {
      break;
    }
    if (!(translation.error <= tolerance))
    {
      continue;
    }
    for (const Pass & pass : passes)
    {
      const Stage & stage =
        translation.passes.emplace_back(ToStage(pass, &pass == passes.data() ? recipe.phases : Filled(1)));
      Box & window = translation.windows.emplace_back(stage.reads.front().window);
      std::for_each(
        stage.reads.begin(), stage.reads.end(), [&](const Stage::Read & read) { window = Hull(window, read.window); });
      translation.cycles += stage.cycles;
    }
    return translation;
  }
  return std::nullopt;
}
} // namespace itk::fastfiltering
