#include "OrientedGaussian/Detector.h"
#include "Core/Interruption.h"
#include "Core/Text.h"

#include <cmath>
#include <numeric>
#include <tuple>

namespace itk::fastfiltering
{
namespace
{
/** The smoothing kernel of a detector and its derivative, as functions of the offset, up to one factor. */
class Profile
{
public:
  explicit Profile(const Detector & detector)
    : m_Detector(detector)
    , m_Width(detector.Width())
    , m_Normal(detector.HasTangent() && detector.dimension == 2 ? detector.Across()[0] : detector.orientation)
    , m_Crossings(static_cast<double>(detector.Across().size()))
  {}

  [[nodiscard]] std::pair<double, double>
  At(const Vector & offset) const
  {
    const double square = Dot(offset, offset);
    if (m_Detector.curvature != 0)
    {
      const double x = Dot(offset, m_Normal);
      const double step = 1e-3 * m_Width;
      const double here = Arc(x, square - x * x);
      const double before = Arc(x - step, square - x * x);
      const double after = Arc(x + step, square - x * x);
      return { here,
               std::array{ here, (before - after) / (2 * step), (before + after - 2 * here) / (step * step) }.at(
                 m_Detector.Order()) };
    }
    const double x = Dot(offset, m_Detector.orientation);
    const double acrossSquare = m_Detector.HasTangent() ? square - x * x : x * x;
    const double variance = m_Width * m_Width;
    const double value = std::exp(-Exponent(offset) / 2);
    return { value,
             value * std::array{ 1.0, x / variance, (acrossSquare / variance - m_Crossings) / variance }.at(
                       m_Detector.Order()) };
  }

  /** The pixels of a row, counted from `first`, outside which the kernel is under `exp(-most / 2)`. */
  [[nodiscard]] Interval
  Span(const Vector & first, const Vector & step, Coordinate length, double most) const
  {
    if (m_Detector.curvature != 0)
    {
      return { 0, length - 1 };
    }
    const double a = Exponent(step);
    const double middle = (Exponent(AddScaled(first, -1, step)) - Exponent(AddScaled(first, 1, step))) / (4 * a);
    const double half = std::sqrt(std::max(0.0, middle * middle + (most - Exponent(first)) / a));
    const auto   within = [=](double x) {
      return static_cast<Coordinate>(std::ceil(std::fmin(std::fmax(x, 0), static_cast<double>(length))));
    };
    return { within(middle - half), within(middle + half) - 1 };
  }

private:
  /** Of a straight kernel, times -2. */
  [[nodiscard]] double
  Exponent(const Vector & offset) const
  {
    const double square = Dot(offset, offset);
    const double oriented = std::pow(Dot(offset, m_Detector.orientation), 2);
    const double across = m_Detector.HasTangent() ? square - oriented : oriented;
    return across / (m_Width * m_Width) + (square - across) / (m_Detector.along * m_Detector.along);
  }

  /** The kernel of an arc, in a form that is stable for any curvature. */
  [[nodiscard]] double
  Arc(double x, double sidewaysSquare) const
  {
    const double k = m_Detector.curvature;
    const double square = x * x + sidewaysSquare;
    const double distance = (2 * x - k * square) / (1 + std::sqrt(std::max(0.0, 1 - 2 * k * x + k * k * square)));
    return std::exp(-(std::pow(distance / m_Detector.across, 2) + square / (m_Detector.along * m_Detector.along)) / 2);
  }

  const Detector & m_Detector;
  double           m_Width;
  Vector           m_Normal;
  double           m_Crossings;
};

/** The magnitude such that all smaller taps together make up at most `share` of the kernel's L2 norm. */
double
NegligibleMagnitude(std::vector<double> weights, double share)
{
  weights.erase(std::remove(weights.begin(), weights.end(), 0.0), weights.end());
  std::transform(weights.begin(), weights.end(), weights.begin(), [](double weight) { return weight * weight; });
  double left = share * share * std::accumulate(weights.begin(), weights.end(), 0.0);
  auto   first = weights.begin(); // A bisection for the first square, in rising order, that exceeds what is left.
  for (auto end = weights.end(); first != end;)
  {
    CheckInterruption();
    const auto middle = first + (end - first) / 2;
    std::nth_element(first, middle, end);
    if (const double sum = std::accumulate(first, middle + 1, 0.0); sum > left)
    {
      end = middle;
    }
    else
    {
      left -= sum;
      first = middle + 1;
    }
  }
  return first == weights.end() ? 0 : std::sqrt(*first) * (1 - 1e-9); // Mirrored taps are kept or dropped together.
}
} // namespace

Vector
Normalized(const Vector & vector)
{
  const double length = std::sqrt(Dot(vector, vector));
  return length > 0 ? AddScaled({}, 1 / length, vector) : vector;
}

std::vector<Vector>
Perpendiculars(const Vector & unit, unsigned dimension)
{
  if (dimension == 2)
  {
    return { { unit[1], -unit[0] } };
  }
  // The other axes, under the reflection that takes the nearest axis to the vector.
  const auto nearest = std::max_element(unit.begin(), unit.end(), IsSmallerInMagnitude) - unit.begin();
  Vector     mirror = unit;
  mirror[nearest] += std::copysign(1.0, unit[nearest]);
  mirror = Normalized(mirror);
  std::vector<Vector> vectors;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    if (axis != nearest)
    {
      vectors.push_back(AddScaled({}, -2 * mirror[axis], mirror));
      vectors.back()[axis] += 1;
    }
  }
  return vectors;
}

Vector
Space::ToPhysical(const Index & offset) const
{
  Vector vector{};
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    vector = AddScaled(vector, static_cast<double>(offset[axis]), steps[axis]);
  }
  return vector;
}

Vector
Space::ToIndices(const Vector & vector) const
{
  Vector indices{};
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    indices[axis] = Dot(inverse[axis], vector);
  }
  return indices;
}

double
Space::Spacing(unsigned axis) const
{
  return 1 / std::sqrt(Dot(inverse[axis], inverse[axis]));
}

Space
Space::Scaled(const Index & factors, int power) const
{
  Space coarse = *this;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    coarse.steps[axis] = AddScaled({}, std::pow(factors[axis], power), steps[axis]);
    coarse.inverse[axis] = AddScaled({}, std::pow(factors[axis], -power), inverse[axis]);
  }
  return coarse;
}

double
Detector::Width() const
{
  return across * along / std::hypot(across, along);
}

double
Detector::Spread() const
{
  return along * along / std::hypot(across, along);
}

unsigned
Detector::Order() const
{
  return std::array{ 1U, 2U, 2U, 0U }.at(static_cast<std::size_t>(structure));
}

bool
Detector::HasTangent() const
{
  return structure == Structure::Smooth || (structure == Structure::Line && dimension > 1);
}

std::vector<Vector>
Detector::Along() const
{
  return HasTangent() ? std::vector{ orientation } : Perpendiculars(orientation, dimension);
}

std::vector<Vector>
Detector::Across() const
{
  return HasTangent() ? Perpendiculars(orientation, dimension) : std::vector{ orientation };
}

double
Detector::Gain() const
{
  const double crossings = HasTangent() ? dimension - 1 : 1;
  return std::array{ 1.0, std::sqrt(2 * Pi) * Width(), -Width() * Width() * std::exp2(1 + crossings / 2) / crossings }
    .at(Order());
}

Box
Detector::Support(const Space & space, double negligible) const
{
  const double reach = std::sqrt(-2 * std::log(negligible));
  Box          window;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    double variance = 0;
    for (const Vector & vector : Along())
    {
      variance += std::pow(Dot(space.inverse[axis], vector) * Spread(), 2);
    }
    const double bend = std::min(std::abs(curvature) * reach * along / 2, 1.0) * along / space.Spacing(axis);
    const double radius =
      reach * (std::sqrt(variance + std::pow((1 + 0.1 * Order()) * Width() / space.Spacing(axis), 2)) + bend);
    const auto length = static_cast<Coordinate>(std::fmin(radius, 0x1p30)) + 1;
    window = window.With(axis, { -length, length });
  }
  if (Samples(window) > MaximumKernelVolume)
  {
    Refuse("SigmaAcross is ",
           across,
           " and SigmaAlong ",
           along,
           ", so a kernel spans ",
           SizeText(window.size),
           " pixels; it may span at most ",
           MaximumKernelVolume,
           ". Shrink the image first.");
  }
  return window;
}

Kernel
Detector::Sampled(const Space & space, double tolerance, double negligible) const
{
  const Box           window = Support(space, tolerance / 30);
  const Profile       profile(*this);
  Kernel              kernel{ window, std::vector<double>(Volume(window.size)) };
  std::vector<double> smooth(kernel.weights.size());
  std::size_t         i = 0;
  ForEachPosition(window, 1, [&](const Index & offset) {
    CheckInterruption();
    const Vector   first = space.ToPhysical(offset);
    const Interval span = profile.Span(first, space.steps[0], window.size[0], 18 - 2 * std::log(tolerance));
    for (Coordinate x = span.first; x <= span.last; ++x)
    {
      std::tie(smooth[i + x], kernel.weights[i + x]) =
        profile.At(AddScaled(first, static_cast<double>(x), space.steps[0]));
    }
    i += window.size[0];
  });
  const auto balance = [&] {
    CheckInterruption();
    const double sum = std::accumulate(kernel.weights.begin(), kernel.weights.end(), 0.0);
    const double mass = std::accumulate(smooth.begin(), smooth.end(), 0.0);
    for (i = 0; i < smooth.size() && mass > 0; ++i)
    {
      kernel.weights[i] = Order() == 0 ? kernel.weights[i] / sum : kernel.weights[i] - sum / mass * smooth[i];
    }
  };
  if (Order() > 0)
  {
    // The volume of a pixel, over that of the Gaussian.
    double scale =
      Gain() / std::pow(2 * Pi, dimension / 2.0) / std::pow(Width(), Across().size()) / std::pow(along, Along().size());
    for (std::vector<Vector> steps(space.steps.begin(), space.steps.begin() + dimension); !steps.empty();
         steps.pop_back())
    {
      const Vector unit = Normalized(steps.back());
      scale *= Dot(unit, steps.back());
      std::for_each(
        steps.begin(), steps.end() - 1, [&](Vector & step) { step = AddScaled(step, -Dot(step, unit), unit); });
    }
    std::transform(kernel.weights.begin(), kernel.weights.end(), kernel.weights.begin(), [=](double weight) {
      return scale * weight;
    });
  }
  balance();
  if (negligible > 0)
  {
    const double least = NegligibleMagnitude(kernel.weights, negligible);
    for (i = 0; i < smooth.size(); ++i)
    {
      if (std::abs(kernel.weights[i]) < least)
      {
        kernel.weights[i] = smooth[i] = 0;
      }
    }
    balance();
  }
  return kernel;
}

double
RootMeanSquareError(const Kernel & reference, const Kernel & approximation)
{
  const auto square = [](const Kernel & kernel) {
    return std::inner_product(kernel.weights.begin(), kernel.weights.end(), kernel.weights.begin(), 0.0);
  };
  const Kernel error = Subtract(reference, approximation);
  CheckInterruption();
  return square(error) > 0 ? std::sqrt(square(error) / square(reference)) : 0;
}
} // namespace itk::fastfiltering
