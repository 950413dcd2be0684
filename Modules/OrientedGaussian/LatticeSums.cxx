#include "OrientedGaussian/LatticeSums.h"

#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
Index
Times(Coordinate factor, const Index & offset)
{
  return { factor * offset[0], factor * offset[1], factor * offset[2] };
}

/** The first pass: copies along the direction's step, each from the image of its own phase.
 *
 * A line's derivative across is the Laplacian, less the second derivative along it, which moves onto the weights. The
 * Laplacian of a Gaussian is twice its derivative by the variance. So a copy is two terms, of a slightly wider and a
 * slightly narrower Gaussian, and no derivatives are steered. */
Translation
AlongStep(const Detector & detector, const Index & step, const Basis & basis, double spread, double reach)
{
  const bool   isLine = detector.structure == Structure::Line;
  const double change = 0.4 * std::sqrt(basis.tolerance); // of the variance
  const Vector stride = basis.space.Finer(basis.phases).ToPhysical(step);
  const auto   copies = CopiesAlong(Normalized(stride), spread, std::sqrt(Dot(stride, stride)), reach);

  Translation         translation;
  std::vector<Term>   terms;
  std::vector<double> smoothing; // the weights of the same terms in the Gaussian itself
  Index               place = Times(-static_cast<Coordinate>(copies.size() / 2), step);
  for (const GaussianCopy & copy : copies)
  {
    const double bending = (Dot(copy.offset, copy.offset) / (spread * spread) - 1) / (spread * spread);
    for (const double sign : isLine ? std::vector{ -1.0, 1.0 } : std::vector{ 0.0 })
    {
      BasisImage image{ {}, {}, 1 + sign * change };
      Index      offset{};
      std::transform(place.begin(), place.end(), basis.phases.begin(), offset.begin(), FloorDivide);
      std::transform(place.begin(), place.end(), basis.phases.begin(), image.phase.begin(), Modulo);
      const Buffer source =
        std::find(translation.images.begin(), translation.images.end(), image) - translation.images.begin();
      translation.images.resize(std::max(translation.images.size(), source + 1), image);
      const double derivative = detector.Gain() * (sign / (change * basis.width * basis.width) - bending / 2);
      terms.push_back({ source, offset, copy.weight * (isLine ? derivative : 1) });
      smoothing.push_back(copy.weight);
    }
    place = place + step;
  }

  // As in the true kernel, a multiple of the Gaussian makes a line's sum zero, and a smoothing's is made 1.
  std::vector<double> masses;
  std::for_each(translation.images.begin(), translation.images.end(), [&](const BasisImage & image) {
    masses.push_back(basis.Mass(image));
  });
  double excess = isLine ? 0 : -1;
  double mass = 0;
  for (std::size_t i = 0; i < terms.size(); ++i)
  {
    excess += terms[i].weight * masses[terms[i].source];
    mass += smoothing[i] * masses[terms[i].source];
  }
  for (std::size_t i = 0; i < terms.size() && detector.HasTangent(); ++i)
  {
    terms[i].weight -= excess / mass * smoothing[i];
  }
  translation.Add(Pass(terms, PhaseLattice{ basis.phases }.Period(step)));
  return translation;
}

/** The inner products of shifted copies of a plane's Gaussian, with one another and with its derivative. */
struct PlaneProducts
{
  /** A little white noise stands for the errors of the passes before, which large weights would magnify. */
  [[nodiscard]] double
  OfCopies(const Vector & shift) const
  {
    const double square = Dot(shift, shift);
    const double across = std::pow(Dot(shift, detector.orientation), 2);
    return std::exp(-(across / variance + (square - across) / (detector.along * detector.along)) / 4) +
           (square == 0 ? noise : 0);
  }

  /** Of the differences over two shifts: after less before, or for a sheet both less twice the middle. */
  [[nodiscard]] double
  OfDifferences(const Vector & p, const Vector & q) const
  {
    const double apart = OfCopies(AddScaled(p, -1, q));
    const double opposite = OfCopies(AddScaled(p, 1, q));
    return detector.Order() == 1 ? 2 * (apart - opposite)
                                 : 2 * (apart + opposite) - 4 * (OfCopies(p) + OfCopies(q) - OfCopies({}));
  }

  [[nodiscard]] double
  WithDerivative(const Vector & p) const
  {
    const double x = Dot(p, detector.orientation);
    return (detector.Order() == 1 ? x * OfCopies(p) : 1 + (x * x / (2 * variance) - 1) * OfCopies(p)) / variance;
  }

  const Detector & detector;
  double           variance;
  double           noise;
};

/** The last pass of a sheet or an edge: the derivative along the normal, from a few differences of nodes nearby. The
 * plane's Gaussian hardly changes within it, so those sample the normal far more finely than the grid does. Each step
 * takes the difference that lowers the squared error most, as a pivot of Cholesky's decomposition. */
Pass
NormalDerivative(const Detector & detector, const Basis & basis)
{
  struct Candidate
  {
    Index               offset;
    Vector              place;
    double              square;  // of its part that is orthogonal to the chosen ones
    double              product; // of that part with the derivative
    std::vector<double> shares{};
  };
  const PlaneProducts products{ detector, basis.width * basis.width, std::pow(basis.tolerance / 12, 2) };
  const auto steps = [&](unsigned axis) { return std::lround(2 * basis.width / basis.space.Spacing(axis)) + 1; };
  std::vector<Candidate> candidates;
  ForEachPosition(Pad({}, { steps(0), steps(1), steps(2) }), 0, [&](const Index & offset) {
    const Vector place = basis.space.ToPhysical(offset);
    PrecedesInRaster({}, offset)
      ? candidates.push_back({ offset, place, products.OfDifferences(place, place), products.WithDerivative(place) })
      : void();
  });

  const double whole = detector.Order() == 1 ? 0.5 / products.variance : 0.75 / std::pow(products.variance, 2);
  std::vector<Candidate> chosen;
  for (double left = whole;
       left > std::pow(0.5 * basis.tolerance, 2) * whole && chosen.size() < 32 && !candidates.empty();)
  {
    const auto gain = [](const Candidate & one) { return one.product * one.product / one.square; };
    std::iter_swap(std::max_element(candidates.begin(),
                                    candidates.end(),
                                    [&](const auto & a, const auto & b) { return gain(a) < gain(b); }),
                   candidates.rbegin());
    const Candidate & pivot = chosen.emplace_back(candidates.back());
    candidates.pop_back();
    left -= gain(pivot);
    for (Candidate & other : candidates)
    {
      const double known = std::inner_product(other.shares.begin(), other.shares.end(), pivot.shares.begin(), 0.0);
      const double share =
        other.shares.emplace_back((products.OfDifferences(other.place, pivot.place) - known) / std::sqrt(pivot.square));
      other.square = std::max(other.square - share * share, products.noise);
      other.product -= share * pivot.product / std::sqrt(pivot.square);
    }
  }

  std::vector<Term> terms(detector.Order() - 1); // A sheet has the middle too.
  for (std::size_t i = chosen.size(); i-- > 0;)
  {
    const double weight = chosen[i].product / chosen[i].square;
    for (std::size_t earlier = 0; earlier < i; ++earlier)
    {
      chosen[earlier].product -= weight * chosen[i].shares[earlier] * std::sqrt(chosen[earlier].square);
    }
    terms.push_back({ 0, chosen[i].offset, detector.Gain() * weight });
    terms.push_back({ 0, Times(-1, chosen[i].offset), detector.Gain() * (detector.Order() == 1 ? -weight : weight) });
    terms[0].weight -= detector.Order() == 1 ? 0 : 2 * detector.Gain() * weight;
  }
  return Pass(terms);
}
} // namespace

Translation
TranslateOnLattice(const Detector & detector, const LatticeDirection & direction, const Basis & basis, double reach)
{
  if (detector.HasTangent())
  {
    return AlongStep(detector, direction.step, basis, detector.Spread(), reach);
  }
  // The second pass goes at right angles to the first. Its copies lie between the nodes of a line along the first,
  // where the image is smooth by then. A quadratic spline places them, and the first pass leaves room for its blur.
  const Index  first = Primitive(PhaseLattice{ basis.phases }.Period(direction.step));
  const Vector period = basis.space.ToPhysical(first);
  const Vector second = basis.space.ToPhysical(direction.second);
  const double shear = Dot(second, period) / Dot(period, period);
  const bool   isSquare = std::abs(shear) < 1e-9;
  const double spread = std::sqrt(std::pow(detector.Spread(), 2) - (isSquare ? 0 : Dot(period, period) / 4));
  const Vector across = AddScaled(second, -shear, period);
  const auto   copies = CopiesAlong(across, detector.Spread(), std::sqrt(Dot(across, across)), reach);

  Translation       translation = AlongStep(detector, direction.step, basis, spread, reach);
  std::vector<Term> terms;
  Coordinate        m = -static_cast<Coordinate>(copies.size() / 2);
  for (const GaussianCopy & copy : copies)
  {
    auto [node, weights] = Spline(isSquare ? 0 : 2, -shear * static_cast<double>(m));
    for (const double weight : weights)
    {
      terms.push_back({ 0, Times(m, direction.second) + Times(node++, first), copy.weight * weight });
    }
    ++m;
  }
  translation.Add(Pass(terms, direction.second));
  translation.Add(NormalDerivative(detector, basis));
  return translation;
}
} // namespace itk::fastfiltering
