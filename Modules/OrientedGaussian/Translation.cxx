#include "OrientedGaussian/Translation.h"
#include "OrientedGaussian/RowDecimation.h"

#include <cmath>
#include <map>

namespace itk::fastfiltering
{
Comb
Comb::For(double error, bool isLaplacian)
{
  double frequency = 1; // of the ripple
  double reach = 1;
  while (std::exp(-frequency * frequency / 2) *
           std::max(std::sqrt(2.0), isLaplacian ? frequency * frequency * 2 / 3 : 0) >
         error)
  {
    frequency += 0.01;
  }
  while (std::erfc(reach) > error * error)
  {
    reach += 0.05;
  }
  return { 2 * Pi / frequency, reach };
}

double
Comb::LongestStep(double from, double to) const
{
  return step * from * std::sqrt(to * to - from * from) / to;
}

std::vector<GaussianCopy>
CopiesAlong(const Vector & direction, double spread, double step, double reach)
{
  const long                last = std::lround(reach * spread / step);
  std::vector<GaussianCopy> copies;
  double                    sum = 0;
  for (long m = -last; m <= last; ++m)
  {
    const double place = static_cast<double>(m) * step;
    sum +=
      copies
        .emplace_back(GaussianCopy{ AddScaled({}, place, direction), std::exp(-place * place / (2 * spread * spread)) })
        .weight;
  }
  std::for_each(copies.begin(), copies.end(), [=](GaussianCopy & copy) { copy.weight /= sum; });
  return copies;
}

std::vector<GaussianCopy>
CopiesOf(const Detector & detector, const Vector & direction, double step, double reach)
{
  std::vector<GaussianCopy> copies = CopiesAlong(direction, detector.Spread(), step, reach);
  const double              k = detector.curvature;
  for (std::size_t i = 0; i < copies.size() && k != 0; ++i)
  {
    // Blurring pulls an arc's ridge inwards, so the copies are pushed out.
    const double t = Dot(copies[i].offset, direction);
    const double push = k * std::pow(detector.Width(), 2) / 2 * (std::pow(t / detector.along, 2) - 1);
    const double chord = 2 * std::sin(k * t / 2) / k;
    copies[i].weight *= std::exp((t * t - chord * chord) / (2 * std::pow(detector.Spread(), 2)));
    copies[i].offset = AddScaled(AddScaled({}, k * chord * chord / 2 + push * std::cos(k * t), detector.Across()[0]),
                                 (1 / k - push) * std::sin(k * t),
                                 direction);
  }
  return copies;
}

Pass::Pass(std::vector<Term> allTerms, const std::optional<Index> & walkOffset)
  : terms(std::move(allTerms))
  , walk(walkOffset)
  , stage(walk ? Stage() : MakeStage(terms))
{
  std::for_each(terms.begin(), terms.end(), [&](const Term & term) { window = Hull(window, { term.offset }); });
}

void
Translation::Add(Pass pass)
{
  window = Dilate(window, pass.window);
  terms += static_cast<double>(pass.terms.size());
  passes.push_back(std::move(pass));
}

std::optional<Translation>
TranslateBySplines(const Detector & detector, const Space & nodes, const ShiftScheme & scheme)
{
  Translation               translation;
  const std::vector<double> steering = SteeringWeights(detector, nodes);
  for (const Index & orders : DerivativeOrders(detector.Order(), 2))
  {
    translation.steering.push_back({ translation.images.size(), {}, steering[translation.images.size()] });
    translation.images.push_back({ orders });
  }
  if (scheme.decimatesRows)
  {
    return OnDecimatedRows(std::move(translation), detector, nodes, scheme);
  }
  std::map<Index, double> weights;
  double                  sum = 0;
  for (const GaussianCopy & copy : CopiesOf(
         detector, detector.Along()[0], scheme.comb.LongestStep(detector.Width(), detector.along), scheme.comb.reach))
  {
    const Vector            place = nodes.ToIndices(copy.offset);
    const AxisFilter::Phase x = Spline(scheme.degree, place[0]);
    const AxisFilter::Phase y = Spline(scheme.degree, place[1]);
    ForEachPosition({ {}, Filled(1) + Index{ scheme.degree, scheme.degree } }, 0, [&](const Index & tap) {
      weights[tap + Index{ x.first, y.first }] += copy.weight * x.weights[tap[0]] * y.weights[tap[1]];
    });
    sum += copy.weight;
  }
  std::vector<Term> terms;
  for (const auto & [offset, weight] : weights)
  {
    weight == 0 ? void() : terms.push_back({ 0, offset, detector.Order() == 0 ? weight / sum : weight });
  }
  translation.Add(Pass(terms));
  return translation;
}

std::vector<ShiftScheme>
ShiftSchemes(const Detector & detector, const Space & nodes, double tolerance, bool curved)
{
  const double                       width = detector.Width() / std::max(nodes.Spacing(0), nodes.Spacing(1));
  std::multimap<double, ShiftScheme> byCycles;
  for (const unsigned degree : { 0, 1, 2, 3, 5 })
  {
    // The spline's aliasing is estimated at the frequency where it is worst.
    const double frequency = std::sqrt(degree + 1.0 + detector.Order()) / width;
    if (0.35 * std::pow(frequency / std::max(2 * Pi - frequency, Pi), degree + 1) > tolerance ||
        width * width < ShiftScheme{ degree }.Blur() + 0.25)
    {
      continue;
    }
    for (const double share : { 0.5, 0.33, 0.2 })
    {
      const Comb   comb = Comb::For(share * tolerance);
      const double taps = degree + 1;
      const double copies = 2 * comb.reach / comb.step * detector.along / detector.Width() + 1;
      byCycles.insert({ copies * taps * taps * 0.7 + 15, { degree, comb } });
      curved || width * width < 2 * ShiftScheme{ degree }.Blur() + 0.25
        ? byCycles.end()
        : byCycles.insert({ taps * (4.5 + 7 / width) / std::sqrt(2 * share) + 15, { degree, comb, true } });
    }
  }
  std::vector<ShiftScheme> schemes;
  std::for_each(byCycles.begin(), byCycles.end(), [&](const auto & entry) { schemes.push_back(entry.second); });
  return schemes;
}
} // namespace itk::fastfiltering
