#include "OrientedGaussian/LocalHessian.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** The weight of one basis image in the second derivative along u and v, which are in index space. */
double
ShareOf(const Index & orders, const Vector & u, const Vector & v)
{
  const auto a =
    std::find_if(orders.begin(), orders.end(), [](Coordinate order) { return order > 0; }) - orders.begin();
  const auto b = std::find(orders.begin() + a + 1, orders.end(), 1) - orders.begin();
  return orders[a] == 2 ? u[a] * v[a] : u[a] * v[b] + u[b] * v[a];
}
} // namespace

template <typename T>
LocalHessian<T>::LocalHessian(const OrientedPlan &          plan,
                              const ScalePlan &             scale,
                              const std::vector<Brick<T>> & bases,
                              const std::vector<Brick<T>> & gradient)
  : m_Gain(std::abs(scale.channels[0].detector.Gain()))
  , m_Width(scale.channels[0].detector.Width())
  , m_Scale(scale)
  , m_Dimension(plan.settings.space.dimension)
  , m_MaximumTurn(2.1 * std::pow(static_cast<double>(plan.orientations.size()), -1.0 / std::max(1U, m_Dimension - 1)))
{
  const Space &              space = plan.settings.space;
  const std::vector<Index> & orders = scale.bases.Orders();
  const std::size_t          derivatives = orders.size() - (orders.back() == Index{} ? 1 : 0);
  for (std::size_t i = 0; i < derivatives + (scale.gradientImages ? m_Dimension : 0); ++i)
  {
    m_Images.push_back(i < derivatives ? bases[i].data : gradient[i - derivatives].data);
  }
  for (const Channel & channel : scale.channels)
  {
    ChannelFrame & current = m_Frames.emplace_back();
    for (const auto & [offset, weight] : AveragingTaps(channel.detector, space.Coarser(scale.bases.strides)))
    {
      current.taps.emplace_back(Dot(offset, bases[0].strides), static_cast<T>(weight));
    }
    current.frame = Perpendiculars(channel.detector.orientation, m_Dimension);
    current.frame.insert(current.frame.begin(), channel.detector.orientation);
    for (unsigned i = 0; i < m_Dimension && channel.detector.Order() == 2; ++i)
    {
      for (unsigned j = i; j < m_Dimension; ++j)
      {
        for (std::size_t base = 0; base < derivatives; ++base)
        {
          current.toFrame.push_back(
            ShareOf(orders[base], space.ToIndices(current.frame[i]), space.ToIndices(current.frame[j])));
        }
      }
    }
    for (const Vector & vector : current.frame)
    {
      const Vector indices = space.ToIndices(vector);
      current.toFrame.insert(current.toFrame.end(), indices.begin(), indices.begin() + m_Dimension);
    }
  }
}

template <typename T>
void
LocalHessian<T>::Evaluate(std::size_t channel, Coordinate offset)
{
  const ChannelFrame &                                        current = m_Frames[m_Channel = channel];
  std::array<T, MaximumDimension *(MaximumDimension + 3) / 2> means;
  for (std::size_t i = 0; i < m_Images.size(); ++i)
  {
    const T * const centre = m_Images[i] + offset;
    T               sum = 0;
    for (const auto & [place, weight] : current.taps)
    {
      sum += weight * centre[place];
    }
    means[i] = sum;
  }
  const double *    factor = current.toFrame.data();
  const std::size_t seconds = m_Scale.channels[channel].detector.Order() == 2 ? m_Dimension * (m_Dimension + 1) / 2 : 0;
  const auto        next = [&](std::size_t first, std::size_t end) {
    double sum = 0;
    for (std::size_t i = first; i < end; ++i)
    {
      sum += *factor++ * means[i];
    }
    return sum;
  };
  for (unsigned i = 0; i < m_Dimension && seconds > 0; ++i)
  {
    for (unsigned j = i; j < m_Dimension; ++j)
    {
      m_Hessian[i][j] = m_Hessian[j][i] = next(0, seconds);
    }
  }
  for (unsigned i = 0; i < m_Dimension && m_Images.size() > seconds; ++i)
  {
    m_Slope[i] = next(seconds, m_Images.size());
  }
}

template <typename T>
double
LocalHessian<T>::PlatenessPenalty() const
{
  // Across a tube the second derivatives are equal, and the slope is zero. A plate has only one non-zero second
  // derivative, and an edge also has a slope.
  const Detector & detector = m_Scale.channels[m_Channel].detector;
  const unsigned   first = detector.HasTangent() ? 1 : 0;
  const unsigned   end = detector.HasTangent() ? m_Dimension : 1;
  const double     crossings = end - first;
  double           trace = 0;
  double           square = 0;
  double           slope = 0;
  for (unsigned i = first; i < end; ++i)
  {
    trace += m_Hessian[i][i];
    slope += m_Slope[i] * m_Slope[i];
    for (unsigned j = first; j < end; ++j)
    {
      square += m_Hessian[i][j] * m_Hessian[i][j];
    }
  }
  const double uneven =
    crossings > 1 ? std::sqrt(std::max(0.0, (crossings * square - trace * trace) / (crossings - 1))) : 0;
  return m_Gain * (uneven + 2 * std::sqrt(slope) / m_Width);
}

template <typename T>
Vector
LocalHessian<T>::RefinedOrientation() const
{
  // A tube's Hessian takes its tangent to zero, and a sheet's takes every vector to its normal.
  const Detector & detector = m_Scale.channels[m_Channel].detector;
  const Vector &   estimate = detector.Order() == 1 ? m_Slope : m_Hessian[0];
  double           scale = estimate[0];
  if (detector.HasTangent())
  {
    for (unsigned i = 1; i < m_Dimension; ++i)
    {
      scale -= m_Hessian[i][i] / (m_Dimension - 1);
    }
  }
  const std::vector<Vector> & frame = m_Frames[m_Channel].frame;
  Vector                      turn{};
  for (unsigned i = 1; i < m_Dimension && scale != 0 && detector.Order() > 0; ++i)
  {
    turn = AddScaled(turn, estimate[i] / scale, frame[i]);
  }
  const double length = std::sqrt(Dot(turn, turn));
  return std::isfinite(length)
           ? Normalized(AddScaled(frame[0], length > m_MaximumTurn ? m_MaximumTurn / length : 1, turn))
           : frame[0];
}

template class LocalHessian<float>;
template class LocalHessian<double>;
} // namespace itk::fastfiltering
