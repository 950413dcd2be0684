#include "OrientedGaussian/LocalDerivatives.h"
#include "OrientedGaussian/Translation.h"
#include "Separable/SeparableTree.h"

#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
constexpr double     Reach = 1.6; // of the averages, in sigmas of their weights
constexpr Coordinate Four = 4;

/** Copies at most so many widths apart, of which the last lies within the reach. */
std::vector<GaussianCopy>
AveragingCopies(const Detector & detector, const Vector & direction, double widths)
{
  const double length = Reach * detector.Spread();
  return CopiesOf(
    detector, direction, length / std::clamp(std::ceil(length / (widths * detector.Width())), 1.0, 8 / widths), Reach);
}

/** Sums `count` records, or their first `length` samples. It is written so that compilers use vectors of four. */
template <typename T, typename TTerm>
void
SumRecords(std::size_t count, const TTerm & term, Coordinate length, T * result)
{
  for (Coordinate first = 0; first < length; first += Four)
  {
    std::array<T, Four> sum{};
    for (std::size_t i = 0; i < count; ++i)
    {
      const auto [record, weight] = term(i);
      for (Coordinate k = 0; k < Four; ++k)
      {
        sum[k] += weight * record[first + k];
      }
    }
    std::copy(sum.begin(), sum.end(), result + first);
  }
}

/** For each derivative of a record, its shares in the same derivatives along other axes, which are given in indices. */
std::vector<double>
TurningShares(const std::vector<Vector> & axes, unsigned order, const LocalPlan & plan)
{
  const std::size_t   dimension = axes.size();
  std::vector<double> shares(plan.record * plan.record);
  std::size_t         to = 0;
  for (std::size_t i = 0; i < dimension && order == 2; ++i)
  {
    for (std::size_t j = i; j < dimension; ++j, ++to)
    {
      for (std::size_t a = 0, from = 0; a < dimension; ++a)
      {
        for (std::size_t b = a; b < dimension; ++b, ++from)
        {
          shares[from * plan.record + to] = axes[i][a] * axes[j][b] + (a == b ? 0 : axes[i][b] * axes[j][a]);
        }
      }
    }
  }
  for (std::size_t i = 0; i < dimension * dimension && to < plan.derivatives->targetCount; ++i)
  {
    shares[(to + i % dimension) * plan.record + to + i / dimension] = axes[i / dimension][i % dimension];
  }
  return shares;
}
} // namespace

LocalPlan::LocalPlan(const Detector &     detector,
                     const BankSettings & settings,
                     const Index &        nodeStrides,
                     const Workload &     workload)
  : space(settings.space)
  , strides(nodeStrides)
{
  std::vector<Index> orders = DerivativeOrders(detector.Order(), space.dimension);
  for (unsigned axis = 0; axis < space.dimension && settings.selectivity > 0; ++axis)
  {
    orders.emplace_back()[axis] = 1;
  }
  std::vector<AxisFilters> branches(orders.size());
  for (unsigned axis = 0; axis < space.dimension; ++axis)
  {
    const double sigma = detector.Width() / space.Spacing(axis);
    for (std::size_t i = 0; i < orders.size(); ++i)
    {
      branches[i][axis] = { AxisFilter::Centred(
        SampledGaussian(sigma, orders[i][axis], 2 * std::lround(3.2 * sigma + 0.5) + 1), strides[axis]) };
    }
    // An arc is no longer than its tangent, but for the push that makes up for its blur.
    const double push = space.dimension == 2 ? detector.Width() : 0;
    radius[axis] =
      static_cast<Coordinate>((Reach * detector.Spread() + push) / space.Spacing(axis)) / strides[axis] + 1;
  }
  derivatives = SeparableTree(branches, workload);
  record = RoundUp(static_cast<Coordinate>(orders.size()), Four);
}

Box
LocalPlan::NodesRead(Box box) const
{
  for (unsigned axis = 0; axis < space.dimension; ++axis)
  {
    box = box.With(axis, { FloorDivide(box.start[axis], strides[axis]), CeilDivide(box.End(axis) - 1, strides[axis]) });
  }
  return Pad(box, radius);
}

template <typename T>
LocalDerivatives<T>::LocalDerivatives(const LocalPlan &             plan,
                                      const std::vector<Detector> & detectors,
                                      Scratch<T> &                  memory)
  : m_Plan(plan)
  , m_Memory(memory)
  , m_Dimension(plan.space.dimension)
{
  for (const Detector & detector : detectors)
  {
    m_Detector = detector;
    m_Gain = static_cast<T>(std::abs(detector.Gain()));
    m_Width = static_cast<T>(detector.Width());
    Frame &                   frame = m_Frames.emplace_back();
    const std::vector<Vector> directions = detector.Along();
    for (const Vector & direction : directions)
    {
      for (const GaussianCopy & copy : AveragingCopies(detector, direction, 2))
      {
        const Vector place = plan.space.Coarser(plan.strides).ToIndices(copy.offset);
        Index & offset = frame.taps.emplace_back(Index{}, copy.weight / static_cast<double>(directions.size())).first;
        std::transform(place.begin(), place.end(), offset.begin(), [](double x) { return std::lround(x); });
      }
    }
    frame.taps.resize(std::max<std::size_t>(frame.taps.size(), 1), { {}, 1 });
    std::vector<Vector> axes = Perpendiculars(detector.orientation, m_Dimension);
    axes.insert(axes.begin(), detector.orientation);
    for (Vector & axis : axes)
    {
      std::copy(axis.begin(), axis.end(), frame.axes.emplace_back().begin());
      axis = plan.space.ToIndices(axis);
    }
    const std::vector<double> shares = TurningShares(axes, detector.Order(), plan);
    frame.toFrame.assign(shares.begin(), shares.end());
  }
}

template <typename T>
void
LocalDerivatives<T>::Load(const Source & source, const Box & tile, Workers & workers)
{
  m_Box = m_Plan.NodesRead(tile);
  m_Strides = DenseStrides(m_Box.size, m_Plan.record);
  T * const data = m_Memory.Hold(Volume(m_Box.size) * m_Plan.record);
  Targets   targets(m_Plan.derivatives->targetCount, View::Dense(data, SampleTypeOf<T>, m_Plan.record, m_Box));
  for (std::size_t i = 0; i < targets.size(); ++i)
  {
    targets[i].data += i * sizeof(T);
    targets[i].components = 1;
  }
  m_Plan.derivatives->Run({ source }, targets, workers);
  m_Data = data;
  for (Frame & frame : m_Frames)
  {
    frame.terms.clear();
    std::for_each(frame.taps.begin(), frame.taps.end(), [&](const auto & tap) {
      frame.terms.emplace_back(Dot(tap.first, m_Strides), tap.second);
    });
  }
}

template <typename T>
const T *
LocalDerivatives<T>::Nearest(const Index & pixel) const
{
  Index node{};
  std::transform(pixel.begin(), pixel.end(), m_Plan.strides.begin(), node.begin(), [](Coordinate x, Coordinate stride) {
    return FloorDivide(x + stride / 2, stride);
  });
  return m_Data + Dot(node - m_Box.start, m_Strides);
}

template <typename T>
void
LocalDerivatives<T>::Average(std::size_t detector, const T * centre)
{
  const Frame &      frame = *(m_Frame = &m_Frames[detector]);
  const Coordinate   record = m_Plan.record;
  decltype(m_Turned) means;
  SumRecords(
    frame.terms.size(),
    [&](std::size_t i) { return std::pair(centre + frame.terms[i].first, frame.terms[i].second); },
    record,
    means.data());
  SumRecords(
    m_Plan.derivatives->targetCount,
    [&](std::size_t i) { return std::pair(&frame.toFrame[i * record], means[i]); },
    record,
    m_Turned.data());
}

template <typename T>
T
LocalDerivatives<T>::PlatenessPenalty() const
{
  // Across a tube the second derivatives are equal, and the slope is zero. A plate has only one non-zero second
  // derivative, and an edge also has a slope.
  const bool      isTube = m_Detector.HasTangent();
  const T * const slopes = &m_Turned[m_Dimension * (m_Dimension + 1) / 2];
  const T *       second = &m_Turned[m_Dimension];
  T               trace = 0;
  T               square = 0;
  T               slope = isTube ? 0 : slopes[0] * slopes[0];
  for (unsigned i = 1; i < m_Dimension && isTube; ++i)
  {
    trace += *second;
    slope += slopes[i] * slopes[i];
    for (unsigned j = i; j < m_Dimension; ++j, ++second)
    {
      square += (i == j ? 1 : 2) * *second * *second;
    }
  }
  const auto crossings = static_cast<T>(m_Dimension - 1);
  const T    uneven =
    crossings > 1 ? std::sqrt(std::max<T>(0, (crossings * square - trace * trace) / (crossings - 1))) : 0;
  return m_Gain * (uneven + 2 * std::sqrt(slope) / m_Width);
}

template <typename T>
PerAxis<T>
LocalDerivatives<T>::RefinedOrientation(T mostTurn) const
{
  // A tube's Hessian takes its tangent to zero, and a sheet's takes every vector to its normal. An edge's gradient is
  // its normal. So the first row of the derivatives gives the turn.
  T across = 0;
  for (unsigned i = 1, diagonal = m_Dimension; i < m_Dimension && m_Detector.structure == Structure::Line;
       diagonal += m_Dimension - i++)
  {
    across += m_Turned[diagonal];
  }
  const T inverse = 1 / (m_Turned[0] - across / static_cast<T>(m_Dimension - 1));
  T       square = 0;
  for (unsigned i = 1; i < m_Dimension; ++i)
  {
    square += (m_Turned[i] * inverse) * (m_Turned[i] * inverse);
  }
  PerAxis<T> orientation = m_Frame->axes[0];
  if (std::isfinite(square))
  {
    const T    shortened = std::min<T>(1, mostTurn / std::sqrt(square));
    const T    cosine = 1 / std::sqrt(1 + square * shortened * shortened);
    const auto term = [&](std::size_t i) {
      return std::pair(m_Frame->axes[i].data(), i == 0 ? cosine : cosine * shortened * inverse * m_Turned[i]);
    };
    SumRecords(m_Dimension, term, m_Dimension, orientation.data());
  }
  return orientation;
}

template <typename T>
double
LocalDerivatives<T>::Continuity(const Detector & detector, const Index & pixel) const
{
  const std::vector<double> steering = SteeringWeights(detector, m_Plan.space);
  const auto                responseAt = [&](const Vector & offset) {
    const Vector shift = m_Plan.space.ToIndices(offset);
    Box          cell;
    Vector       fractions{};
    for (unsigned axis = 0; axis < m_Dimension; ++axis)
    {
      const Coordinate stride = m_Plan.strides[axis];
      const double     place =
        (static_cast<double>(Modulo(pixel[axis], stride)) + shift[axis]) / static_cast<double>(stride);
      const Coordinate node = FloorDivide(pixel[axis], stride) + static_cast<Coordinate>(std::floor(place));
      cell = cell.With(axis, m_Box.Along(axis).Clamp({ node, node + 1 }));
      fractions[axis] = cell.size[axis] > 1 ? place - std::floor(place) : 0;
    }
    double sum = 0;
    ForEachPosition(cell, 0, [&](const Index & node) {
      double response =
        std::inner_product(steering.begin(), steering.end(), m_Data + Dot(node - m_Box.start, m_Strides), 0.0);
      for (unsigned axis = 0; axis < m_Dimension; ++axis)
      {
        response *= node[axis] == cell.start[axis] ? 1 - fractions[axis] : fractions[axis];
      }
      sum += response;
    });
    return sum;
  };
  double least = HUGE_VAL;
  for (const Vector & direction : detector.Along())
  {
    const std::vector<GaussianCopy> copies = AveragingCopies(detector, direction, 1.2);
    const std::size_t               middle = copies.size() / 2;
    std::array<double, 3>           parts{}; // the means before, at and after the middle
    for (std::size_t i = 0; i < copies.size(); ++i)
    {
      const double share = i == middle ? 1 : 2 * copies[i].weight / (1 - copies[middle].weight);
      parts.at((i >= middle ? 1 : 0) + (i > middle ? 1 : 0)) += share * responseAt(copies[i].offset);
    }
    const double mean = copies[middle].weight * parts[1] + (1 - copies[middle].weight) * (parts[0] + parts[2]) / 2;
    least = std::min({ least, parts[0] / mean, parts[1] / mean, parts[2] / mean });
  }
  return least;
}

template class LocalDerivatives<float>;
template class LocalDerivatives<double>;
} // namespace itk::fastfiltering
