#include "OrientedGaussian/LatticeDirections.h"

#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace itk::fastfiltering
{
namespace
{
/** The candidates by their primitive offsets, each with its cost. */
using Candidates = std::map<Index, std::pair<double, LatticeDirection>>;

void
Offer(Candidates & candidates, const Index & offset, double cost, const LatticeDirection & direction)
{
  auto & held = candidates.try_emplace(Primitive(offset), cost, direction).first->second;
  held = cost < held.first - 1e-9 ? std::pair(cost, direction) : held;
}

/** The offsets of a grid that lie within a ball, one of each opposite pair. */
template <typename TVisitor>
void
ForEachOffset(const Space & grid, double radius, const TVisitor & visit)
{
  const auto steps = [&](unsigned axis) { return static_cast<Coordinate>(radius / grid.Spacing(axis)); };
  ForEachPosition(Pad({}, { steps(0), steps(1), steps(2) }), 0, [&](const Index & offset) {
    const Vector place = grid.ToPhysical(offset);
    PrecedesInRaster({}, offset) && Dot(place, place) <= radius * radius ? visit(offset, place) : void();
  });
}

/** A line takes the longest step in its direction. A plane also needs parallel lines of whole nodes, at most a step
 * apart, whose own nodes are close enough to interpolate between. Its cost counts the terms of both passes. */
Candidates
ListCandidates(const Detector & detector, const Space & nodes, const PhaseLattice & lattice, double longest)
{
  Candidates lines;
  ForEachOffset(nodes.Finer(lattice.phases), longest, [&](const Index & step, const Vector & place) {
    Offer(lines, step, longest / std::sqrt(Dot(place, place)), { Normalized(place), step });
  });
  if (detector.HasTangent())
  {
    return lines;
  }
  Candidates planes;
  for (const auto & entry : lines)
  {
    const double             cost = entry.second.first;
    const LatticeDirection & line = entry.second.second;
    const Index              a = Primitive(lattice.Period(line.step));
    const double             period = Dot(nodes.ToPhysical(a), line.orientation);
    const auto               offer = [&](const Index & b, const Vector & place) {
      const double along = Dot(place, line.orientation);
      const double apart = std::sqrt(std::max(0.0, Dot(place, place) - along * along));
      const Index  cross{ a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0] };
      const bool   isSquare = std::abs(along) < 1e-9 * period;
      if (cross != Index{} && apart <= longest && std::abs(along) <= 0.51 * period &&
          (isSquare || period < 0.72 * detector.along))
      {
        Vector normal{};
        for (unsigned axis = 0; axis < 3; ++axis)
        {
          normal = AddScaled(normal, static_cast<double>(cross[axis]), nodes.inverse[axis]);
        }
        Offer(planes, cross, cost + (isSquare ? 0.4 : 1.2) * longest / apart, { Normalized(normal), line.step, b });
      }
    };
    ForEachOffset(nodes, std::hypot(longest, std::min(period, detector.along) / 2), offer);
  }
  return planes;
}

/** Directions that are to cover the half sphere, and the probes by which that is judged. */
class Covering
{
public:
  using Point = std::array<float, 3>;

  explicit Covering(std::size_t count)
    : m_Near(std::min(1.0F, 18 / static_cast<float>(count)))
  {
    for (std::size_t i = 0; i < 20 * count; ++i)
    {
      m_Probes.push_back(ToPoint(OnHalfSphere(3, i, 20 * count)));
      i < count ? m_Spiral.push_back(ToPoint(OnHalfSphere(3, i, count))) : void();
    }
  }

  /** Starts from the candidates nearest to the spiral, and swaps each for the one nearby that leaves the least gaps.
   * Returns the numbers of those chosen, and the sum of the fourth powers of their gaps over that of the spiral. */
  [[nodiscard]] std::pair<std::vector<std::size_t>, double>
  Choose(const std::vector<Point> & candidates, Workers & workers) const
  {
    std::vector<std::size_t> numbers;
    std::vector<Point>       chosen;
    std::vector<bool>        isTaken(candidates.size());
    const auto               cheapest = [&](const Point & centre, float gap, const auto & costOf) {
      workers.Advance(0);
      std::pair<float, std::size_t> best{ HUGE_VALF, candidates.size() };
      for (auto [i, end] = Band(candidates, centre, gap); i < end; ++i)
      {
        best = isTaken[i] || Gap(centre, candidates[i]) > gap ? best : std::min(best, { costOf(candidates[i]), i });
      }
      return best.second;
    };
    for (const Point & point : m_Spiral)
    {
      std::size_t i = candidates.size();
      for (int doublings = 0; i == candidates.size(); ++doublings)
      {
        i = cheapest(point, std::ldexp(m_Near / 8, doublings), [&](const Point & other) { return Gap(point, other); });
      }
      isTaken[numbers.emplace_back(i)] = true;
      chosen.push_back(candidates[i]);
    }
    for (std::size_t turn = 0; turn < 3 * chosen.size(); ++turn)
    {
      const std::size_t        i = turn % chosen.size();
      const Point              centre = std::exchange(chosen[i], Point{}); // as far from everything as can be
      const std::vector<Point> probes = Near(m_Probes, Band(m_Probes, centre, m_Near / 2), centre, m_Near / 2);
      const std::vector<float> gaps = Gaps(probes, Near(chosen, { 0, chosen.size() }, centre, m_Near));
      isTaken[numbers[i]] = false;
      numbers[i] = cheapest(centre, m_Near / 8, [&](const Point & other) { return Energy(probes, gaps, other); });
      isTaken[numbers[i]] = true;
      chosen[i] = candidates[numbers[i]];
    }
    return { numbers, Energy(m_Probes, Gaps(m_Probes, chosen)) / Energy(m_Probes, Gaps(m_Probes, m_Spiral)) };
  }

  static Point
  ToPoint(const Vector & vector)
  {
    return { static_cast<float>(vector[0]), static_cast<float>(vector[1]), static_cast<float>(vector[2]) };
  }

private:
  /** About half the square of the angle between two lines. */
  static float
  Gap(const Point & a, const Point & b)
  {
    return 1 - std::abs(a[0] * b[0] + a[1] * b[1] + a[2] * b[2]);
  }

  using Range = std::pair<std::size_t, std::size_t>;

  /** The points whose height lets them lie within a gap of the centre. They must be in the order of their heights. */
  static Range
  Band(const std::vector<Point> & points, const Point & centre, float gap)
  {
    const auto below = [&](float rise) {
      const auto isBelow = [&](const Point & point) { return std::abs(point[2]) < std::abs(centre[2]) + rise; };
      return std::partition_point(points.begin(), points.end(), isBelow) - points.begin();
    };
    return { below(-std::sqrt(2 * gap)), below(std::sqrt(2 * gap)) };
  }

  static std::vector<Point>
  Near(const std::vector<Point> & points, Range range, const Point & centre, float gap)
  {
    std::vector<Point> nearby;
    const auto         isNear = [&](const Point & point) { return Gap(point, centre) <= gap; };
    std::copy_if(points.data() + range.first, points.data() + range.second, std::back_inserter(nearby), isNear);
    return nearby;
  }

  /** From each probe to the nearest of the points. */
  [[nodiscard]] std::vector<float>
  Gaps(const std::vector<Point> & probes, const std::vector<Point> & points) const
  {
    std::vector<float> gaps(probes.size(), m_Near);
    for (const Point & point : points)
    {
      for (auto [i, end] = Band(probes, point, m_Near); i < end; ++i)
      {
        gaps[i] = std::min(gaps[i], Gap(probes[i], point));
      }
    }
    return gaps;
  }

  /** The sum of the squares of those gaps, with one more point. */
  static float
  Energy(const std::vector<Point> & probes, const std::vector<float> & gaps, const Point & added = {})
  {
    return std::inner_product(
      probes.begin(), probes.end(), gaps.begin(), 0.0F, std::plus(), [&](const Point & probe, float gap) {
        gap = std::min(gap, Gap(probe, added));
        return gap * gap;
      });
  }

  float              m_Near; // the gap within which directions are neighbours
  std::vector<Point> m_Spiral;
  std::vector<Point> m_Probes;
};
} // namespace

Index
PhaseLattice::Period(const Index & step) const
{
  Coordinate times = 1;
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    times = std::max(times, phases[axis] / std::gcd(phases[axis], step[axis]));
  }
  return { times * step[0] / phases[0], times * step[1] / phases[1], times * step[2] / phases[2] };
}

Vector
OnHalfSphere(unsigned dimension, std::size_t i, std::size_t count)
{
  const double place = static_cast<double>(i) + 0.5;
  if (dimension == 3)
  {
    const double z = place / static_cast<double>(count);
    const double azimuth = place * Pi * (3 - std::sqrt(5.0));
    return { std::sqrt(1 - z * z) * std::cos(azimuth), std::sqrt(1 - z * z) * std::sin(azimuth), z };
  }
  Vector point{};
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    const auto uniform = [&](unsigned k) {
      return std::fmod(place * std::sqrt(std::array{ 2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0 }.at(k)), 1.0);
    };
    point[axis] = std::sqrt(-2 * std::log(uniform(axis / 2 * 2))) *
                  std::cos(2 * Pi * uniform(axis / 2 * 2 + 1) + (axis % 2) * Pi / 2); // Box and Muller
  }
  return AddScaled({}, std::copysign(1.0, point[dimension - 1]), Normalized(point));
}

Index
Primitive(Index offset)
{
  const Coordinate divisor =
    std::gcd(std::gcd(offset[0], offset[1]), offset[2]) * (PrecedesInRaster({}, offset) ? 1 : -1);
  return { offset[0] / divisor, offset[1] / divisor, offset[2] / divisor };
}

PhaseLattice
ChooseLattice(const Detector & detector, const Space & nodes, double longest, std::size_t count, Workers & workers)
{
  // Gaps 7 % wider than the spiral's are good enough. Wider ones are taken only if no finer lattice does better.
  const Covering covering(count);
  PhaseLattice   best;
  double         leastEnergy = 2;
  for (PhaseLattice lattice; leastEnergy > 1.3 && Volume(lattice.phases) <= std::clamp<Coordinate>(count, 8, 256);)
  {
    std::vector<LatticeDirection> candidates;
    for (const auto & [offset, entry] : ListCandidates(detector, nodes, lattice, longest))
    {
      candidates.push_back(entry.second);
    }
    std::stable_sort(candidates.begin(), candidates.end(), [](const auto & a, const auto & b) {
      return std::abs(a.orientation[2]) < std::abs(b.orientation[2]);
    });
    std::vector<Covering::Point> points(candidates.size());
    std::transform(candidates.begin(), candidates.end(), points.begin(), [](const LatticeDirection & one) {
      return Covering::ToPoint(one.orientation);
    });
    const auto [numbers, energy] =
      points.size() >= count ? covering.Choose(points, workers) : std::pair(std::vector<std::size_t>(), HUGE_VAL);
    if (energy < 0.95 * leastEnergy)
    {
      leastEnergy = energy;
      best = lattice;
      std::for_each(numbers.begin(), numbers.end(), [&](std::size_t i) { best.directions.push_back(candidates[i]); });
    }
    const Space                 cell = nodes.Finer(lattice.phases);
    const std::array<double, 3> sides{ cell.Spacing(2), cell.Spacing(1), cell.Spacing(0) };
    lattice.phases[2 - (std::max_element(sides.begin(), sides.end()) - sides.begin())] *= 2;
  }

  // Directions that read the same phases follow one another, so that each basis image is made about once.
  const auto phasesRead = [&](const LatticeDirection & direction) {
    std::vector<Index> read;
    for (Coordinate times = *std::max_element(best.phases.begin(), best.phases.end()); times > 0; times /= 2)
    {
      const auto phase = [&](Coordinate m) {
        return Index{ Modulo(m * direction.step[0], best.phases[0]),
                      Modulo(m * direction.step[1], best.phases[1]),
                      Modulo(m * direction.step[2], best.phases[2]) };
      };
      phase(times) == Index{} ? void() : read.push_back(std::min(phase(times), phase(-times)));
    }
    return read;
  };
  std::stable_sort(best.directions.begin(), best.directions.end(), [&](const auto & a, const auto & b) {
    return phasesRead(a) < phasesRead(b);
  });
  return best;
}
} // namespace itk::fastfiltering
