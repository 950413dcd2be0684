#include "Derivatives/Objectness.h"
#include "Core/Text.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Derivatives/Objectness.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>

#include "Engine/MapRows.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
/** The eigenvalues of one vector of pixels, signed so that an object's are positive across it, from the greatest down.
 * The first `across` must be the object's, and the rest lie along it. */
template <typename T, bool VWhole>
struct Curvatures
{
  HWY_INLINE auto
  operator[](std::size_t i) const
  {
    return request.bright ? hn::Neg(pixels[count - 1 - i]) : pixels[i];
  }

  /** x^(2/n) */
  template <typename TVector>
  [[nodiscard]] HWY_INLINE TVector
  SquaredRoot(TVector x, std::size_t n) const
  {
    if (n <= 2)
    {
      return n == 1 ? hn::Mul(x, x) : x;
    }
    const TVector logarithm = hn::Log(pixels.d, hn::Max(x, pixels.All(std::numeric_limits<T>::min())));
    return hn::Exp(pixels.d, hn::Mul(logarithm, pixels.All(2.0 / static_cast<double>(n))));
  }

  /** -x/2, within the range where its exponential is a normal number. */
  template <typename TVector>
  [[nodiscard]] HWY_INLINE TVector
  Exponent(TVector x) const
  {
    return hn::Max(hn::Mul(x, pixels.All(-0.5)), pixels.All(sizeof(T) == sizeof(float) ? -60 : -600));
  }

  /** 1 - exp(-x/2), with all its digits for a small x. */
  template <typename TVector>
  [[nodiscard]] HWY_INLINE TVector
  Saturated(TVector x) const
  {
    return hn::Neg(hn::Expm1(pixels.d, Exponent(x)));
  }

  /** The measure of "Multiscale Vessel Enhancement Filtering" by Frangi and others, in the form that Antiga's
   * "Generalizing Vesselness with Respect to Dimensionality and Shape" gave it for ITK. */
  [[nodiscard]] HWY_INLINE auto
  Frangi() const
  {
    const Curvatures & curvatures = *this;
    const auto         weakest = curvatures[across - 1];
    const auto         along =
      across < count ? hn::Max(hn::Abs(curvatures[across]), hn::Abs(curvatures[count - 1])) : pixels.All(0);
    const auto isObject = hn::And(hn::Gt(weakest, pixels.All(0)), hn::Ge(weakest, along));
    if (hn::AllFalse(pixels.d, isObject))
    {
      return pixels.All(0);
    }

    // The ratios to geometric means are built from quotients of at most 1, which cannot overflow.
    auto roundness = pixels.All(1);
    for (std::size_t i = 0; i + 1 < across; ++i)
    {
      roundness = hn::Mul(roundness, hn::Div(weakest, curvatures[i]));
    }
    auto measure = request.scalesMeasure ? curvatures[0] : pixels.All(1);
    if (across > 1 && request.alpha > 0)
    {
      measure =
        hn::Mul(measure, Saturated(hn::Mul(SquaredRoot(roundness, across - 1), pixels.All(overAlpha * overAlpha))));
    }
    if (across < count)
    {
      const auto ratio = hn::Mul(hn::Div(along, weakest), pixels.All(overBeta));
      measure =
        hn::Mul(measure, hn::Exp(pixels.d, Exponent(hn::Mul(hn::Mul(ratio, ratio), SquaredRoot(roundness, across)))));
    }
    if (request.gamma > 0)
    {
      auto norm = pixels.All(0);
      for (std::size_t i = 0; i < count; ++i)
      {
        const auto contrast = hn::Mul(pixels[i], pixels.All(overGamma));
        norm = hn::MulAdd(contrast, contrast, norm);
      }
      measure = hn::Mul(measure, Saturated(norm));
    }
    return hn::IfThenElseZero(isObject, measure);
  }

  /** The measure of "Three-dimensional Multi-scale Line Filter for Segmentation and Visualization of Curvilinear
   * Structures in Medical Images" by Sato and others. It has the paper's factor for each axis along the object. */
  [[nodiscard]] HWY_INLINE auto
  Sato() const
  {
    const Curvatures & curvatures = *this;
    const auto         weakest = curvatures[across - 1];
    auto               sum = pixels.All(0);
    for (std::size_t i = across; i < count; ++i)
    {
      const auto ratio = hn::Div(curvatures[i], weakest);
      const auto weighted =
        hn::Mul(ratio, hn::IfThenElse(hn::Lt(ratio, pixels.All(0)), pixels.All(0.5), pixels.All(2)));
      sum = hn::MulAdd(weighted, weighted, sum);
    }
    return hn::IfThenElseZero(hn::Gt(weakest, pixels.All(0)), hn::Mul(weakest, hn::Exp(pixels.d, Exponent(sum))));
  }

  const Pixels<T, VWhole> & pixels;
  const ObjectnessRequest & request;
  std::size_t               count;
  std::size_t               across;
  double                    overAlpha;
  double                    overBeta;
  double                    overGamma;
};

template <typename T, bool VWhole, typename... TOthers>
Curvatures(const Pixels<T, VWhole> &, TOthers...) -> Curvatures<T, VWhole>;

PixelFunction
SelectObjectness(const ObjectnessRequest & request, std::size_t dimension, double scale, bool updates)
{
  const std::size_t           across = dimension - request.objectDimension;
  const std::array<double, 3> inverses{ 1 / request.alpha, 1 / request.beta, 1 / request.gamma };
  return Vectorised("their objectness", dimension, request.givesScale ? 2 : 1, [=](const auto & pixels) HWY_ATTR {
    const Curvatures curvatures{ pixels, request, dimension, across, inverses[0], inverses[1], inverses[2] };
    const auto       isNaN = hn::IsNaN(pixels[0]);
    const auto       measure = request.measure == Measure::Frangi ? curvatures.Frangi() : curvatures.Sato();
    const auto       before = updates ? pixels.Held(0) : pixels.All(0);
    const auto       wins = hn::Gt(measure, before);
    pixels.Set(0, hn::IfThenElse(isNaN, pixels[0], hn::IfThenElse(wins, measure, before)));
    if (request.givesScale)
    {
      pixels.Set(1, hn::IfThenElse(wins, pixels.All(scale), updates ? pixels.Held(1) : pixels.All(0)));
    }
  });
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
HWY_EXPORT(SelectObjectness);

PixelFunction
Objectness(const ObjectnessRequest & request, unsigned dimension, double scale, bool updates)
{
  if (request.measure != Measure::Frangi && request.measure != Measure::Sato)
  {
    Refuse("Measure is ", static_cast<int>(request.measure), "; it must be Frangi or Sato.");
  }
  if (request.objectDimension >= dimension)
  {
    Refuse("ObjectDimension is ", request.objectDimension, "; it must be less than the image's ", dimension, '.');
  }
  const auto verify = [](const char * name, double value, double bound, const char * zero) {
    if (!(value >= 1 / bound && value <= bound) && (value != 0 || *zero == '\0'))
    {
      Refuse(name, " is ", value, "; it must be from ", 1 / bound, " to ", bound, zero, '.');
    }
  };
  verify("Alpha", request.alpha, 1e6, ", or 0 to leave out its factor");
  verify("Beta", request.beta, 1e6, "");
  verify("Gamma", request.gamma, 1e30, ", or 0 to leave out its factor");
  PixelFunction function = HWY_DYNAMIC_DISPATCH(SelectObjectness)(request, dimension, scale, updates);
  function.updates = updates;
  return function;
}
} // namespace itk::fastfiltering
#endif
