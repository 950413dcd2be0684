/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringTypes_h
#define itkFastFilteringTypes_h

// What both the filters and the compiled algorithms use: enumerations and requests. It includes nothing of ITK.

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace itk
{
/** \class FastFilteringEnums
 * \brief The enumerations that several families of filters share.
 * \ingroup FastFiltering
 */
class FastFilteringEnums
{
public:
  /** How a row `abcd` goes on beyond its ends. */
  enum class Border : uint8_t
  {
    Replicate, // aaa|abcd|ddd
    Reflect,   // cba|abcd|dcb, SciPy's default
    Mirror,    // dcb|abcd|cba, OpenCV's default
    Periodic,  // bcd|abcd|abc
    Zero       // 000|abcd|000
  };
};

/** \class FastObjectnessImageFilterEnums
 * \brief The enumerations of FastObjectnessImageFilter.
 * \ingroup FastFiltering
 */
class FastObjectnessImageFilterEnums
{
public:
  /** What is made of the Hessian's eigenvalues. */
  enum class Measure : uint8_t
  {
    Frangi,
    Sato
  };
};

/** \class FastConvolutionImageFilterEnums
 * \brief The enumerations of FastConvolutionImageFilter.
 * \ingroup FastFiltering
 */
class FastConvolutionImageFilterEnums
{
public:
  /** How the convolution is computed. All methods give the same result, to rounding or within the tolerance. */
  enum class Method : uint8_t
  {
    Automatic,
    Direct,
    Separable,
    Reshuffled,
    FFT,
    Hierarchical
  };
};

/** \class ReshufflingConvolutionImageFilterEnums
 * \brief The enumerations of ReshufflingConvolutionImageFilter.
 * \ingroup FastFiltering
 */
class ReshufflingConvolutionImageFilterEnums
{
public:
  /** Whether each output gathers its inputs, or each input scatters to its outputs. */
  enum class Access : uint8_t
  {
    SingleOutput,
    SingleInput
  };
};

/** \class GrayCodeKernelBankImageFilterEnums
 * \brief The enumerations of GrayCodeKernelBankImageFilter.
 * \ingroup FastFiltering
 */
class GrayCodeKernelBankImageFilterEnums
{
public:
  /** Which kernels come first. */
  enum class Ordering : uint8_t
  {
    Sequency,
    Greedy,
    Optimal
  };
};

/** \class GrayCodePatternMatchingImageFilterEnums
 * \brief The enumerations of GrayCodePatternMatchingImageFilter.
 * \ingroup FastFiltering
 */
class GrayCodePatternMatchingImageFilterEnums
{
public:
  /** How a window is compared with a pattern, or with a block. */
  enum class Metric : uint8_t
  {
    SquaredDifference,
    ZeroMeanSquaredDifference,
    NormalizedCorrelation
  };
};

/** \class HadamardHaarTransformImageFilterEnums
 * \brief The enumerations of HadamardHaarTransformImageFilter.
 * \ingroup FastFiltering
 */
class HadamardHaarTransformImageFilterEnums
{
public:
  /** The two ends of the family. */
  enum class Transform : uint8_t
  {
    Hadamard,
    Haar
  };

  /** The order of the coefficients in a block. */
  enum class Ordering : uint8_t
  {
    Natural,
    Sequency
  };

  /** The scale of the coefficients. */
  enum class Normalization : uint8_t
  {
    None,
    Orthonormal,
    Mean
  };
};

/** \class DyadicSequencyImageFilterEnums
 * \brief The enumerations of DyadicSequencyImageFilter.
 * \ingroup FastFiltering
 */
class DyadicSequencyImageFilterEnums
{
public:
  /** Filters that need no knowledge of the stages. */
  enum class Preset : uint8_t
  {
    Lowpass,
    Highpass,
    Bandstop,
    Multiband
  };
};

/** \class HierarchicalCorrelationImageFilterEnums
 * \brief The enumerations of HierarchicalCorrelationImageFilter.
 * \ingroup FastFiltering
 */
class HierarchicalCorrelationImageFilterEnums
{
public:
  /** Burt's types 1, 2 and 3, then the lattices of his type 4, named by their ratio. */
  enum class Type : uint8_t
  {
    Odd,
    Even,
    Fractional,
    Hexagonal2,
    HexagonalRoot3,
    SquareRoot2,
    SquareRoot5,
    HexagonalRoot7
  };

  /** What is made of a level. */
  enum class Operator : uint8_t
  {
    Smooth,
    LevelDifference,
    KernelDifference,
    ExpandDifference,
    FirstDerivative,
    SecondDerivative
  };
};

/** \class OrientedGaussianImageFilterEnums
 * \brief The enumerations of OrientedGaussianImageFilter.
 * \ingroup FastFiltering
 */
class OrientedGaussianImageFilterEnums
{
public:
  /** What the filter responds to. */
  enum class Structure : uint8_t
  {
    Edge,
    Line,
    Sheet,
    Smooth
  };
};

/** \class OrientedGaussianBankImageFilterEnums
 * \brief The enumerations of OrientedGaussianBankImageFilter.
 * \ingroup FastFiltering
 */
class OrientedGaussianBankImageFilterEnums
{
public:
  /** Which sign of the response counts. */
  enum class Polarity : uint8_t
  {
    Both,
    Bright,
    Dark
  };
};
} // namespace itk

namespace itk::fastfiltering
{
using Access = ReshufflingConvolutionImageFilterEnums::Access;
using BorderRule = FastFilteringEnums::Border;
using HierarchyOperator = HierarchicalCorrelationImageFilterEnums::Operator;
using HierarchyType = HierarchicalCorrelationImageFilterEnums::Type;
using Measure = FastObjectnessImageFilterEnums::Measure;
using Method = FastConvolutionImageFilterEnums::Method;
using Metric = GrayCodePatternMatchingImageFilterEnums::Metric;
using Normalization = HadamardHaarTransformImageFilterEnums::Normalization;
using Polarity = OrientedGaussianBankImageFilterEnums::Polarity;
using Preset = DyadicSequencyImageFilterEnums::Preset;
using Structure = OrientedGaussianImageFilterEnums::Structure;

/** Every image has this many axes in the algorithms. Those that it lacks start at 0 and have size 1. */
constexpr unsigned MaximumDimension = 8;

template <typename T>
using PerAxis = std::array<T, MaximumDimension>;

using Coordinate = std::ptrdiff_t;
using Index = PerAxis<Coordinate>;

class Operator;
using OperatorPointer = std::shared_ptr<const Operator>;

/** What lies outside an image. Under the rule Zero, a constant or a callback may give other values than 0. */
struct Border
{
  BorderRule                                                          rule = BorderRule::Replicate;
  std::vector<double>                                                 constant{}; // one for each component, or none
  std::function<double(const Index & position, Coordinate component)> callback{};
};

struct GaussianRequest
{
  std::vector<double> sigma; // by axis
  std::vector<double> spacing;
  double              tolerance;         // of the impulse response, over its peak
  std::vector<Index>  orders{ Index{} }; // of the derivatives along the axes, for each output
  bool                normalizeAcrossScale = false;
  bool                masked = false;
};

/** What is made of a Gaussian's derivatives along all axes. */
enum class Derivative : uint8_t
{
  Gradient,
  GradientMagnitude,
  Laplacian,
  Hessian
};

/** Gaussians of several widths, each the same on all axes. */
struct ScaleSpaceRequest
{
  std::vector<double> scales; // none for the default
  std::vector<double> spacing;
  double              tolerance;
};

/** Scales in a geometric series. A bound of 0 stands for its default: the minimum is a pixel of the finest spacing, or
 * the maximum if that is less, and the maximum is four times the minimum. */
struct ScaleSeries
{
  double   minimum = 0;
  double   maximum = 0;
  unsigned steps = 3;
};

struct ObjectnessRequest
{
  Measure     measure;
  unsigned    objectDimension;
  bool        bright;
  double      alpha;
  double      beta;
  double      gamma;
  bool        scalesMeasure; // by the greatest magnitude of an eigenvalue
  ScaleSeries series{};      // where no scales are listed
  bool        givesScale = false;
};

enum class Operation : uint8_t
{
  Dilate,
  Erode,
  Opening,
  Closing
};

struct MorphologyRequest
{
  Operation                  operation;
  std::optional<long double> boundary{}; // none where the outside counts for nothing
  bool                       safeBorder = true;
  bool                       isTopHat = false; // whether to give what the opening takes away, or what the closing adds
};

/** A pixel's value of any scalar type. It keeps all 64 bits of an integer, which on some systems no real type does. */
class PixelValue
{
public:
  template <typename T>
  PixelValue(T value)
    : m_Real(static_cast<double>(value))
    , m_Bits(std::is_integral_v<T> ? static_cast<uint64_t>(value) : 0)
  {}

  /** `T` is real, or the type that the value had. */
  template <typename T>
  [[nodiscard]] T
  As() const
  {
    return std::is_integral_v<T> ? static_cast<T>(m_Bits) : static_cast<T>(m_Real);
  }

private:
  double   m_Real;
  uint64_t m_Bits;
};

struct BinaryRequest
{
  Operation  operation; // Dilate or Erode
  PixelValue foreground;
  PixelValue background;
  bool       boundaryIsForeground;
};

/** A recursion of fourth order that runs both ways along an axis, with the coefficients that ITK computes. */
struct RecursionRequest
{
  struct Sweep
  {
    std::array<double, 4> numerator;
    std::array<double, 4> border; // take the place of the denominator beyond the start of the line
  };

  unsigned              axis;
  std::array<double, 4> denominator;
  Sweep                 causal;
  Sweep                 anticausal;
};

struct HierarchyRequest
{
  HierarchyType       type;
  unsigned            dimension;
  Coordinate          ratio;        // of Odd and Even
  std::vector<double> parameters{}; // Burt's a for each axis; none for his best
  bool                reduces = false;
};

/** A family of Gray-code kernels. */
struct FamilyRequest
{
  unsigned                                  dimension;
  Index                                     size;
  PerAxis<std::vector<std::vector<double>>> seeds{};  // none for the seed [1]
  PerAxis<std::vector<int>>                 alphas{}; // one for each level or for all; none for 1
};

struct PatternRequest
{
  Metric                metric;
  std::size_t           count;     // 0 for all
  std::optional<double> threshold; // the worst score
  double                separation;
  PerAxis<double>       spacing;
  bool                  isSubpixel = false;
};

struct BlockRequest
{
  Metric   metric;
  unsigned dimension;
  Index    size;
  Index    stride;
  Index    radius;
  bool     isSubpixel = false;
};

struct OrientedRequest
{
  Structure                      structure;
  double                         across;
  double                         along;
  double                         tolerance;
  std::optional<PerAxis<double>> orientation{};        // of a single filter, which gives its signed response
  unsigned                       orientationCount = 0; // 0 for as many as the elongation asks
  std::vector<double>            curvatures{};
  std::vector<double>            scales{};
  Polarity                       polarity = Polarity::Bright;
  double                         selectivity = 0;
  bool                           refines = false; // whether orientations are wanted
};
} // namespace itk::fastfiltering

#endif
