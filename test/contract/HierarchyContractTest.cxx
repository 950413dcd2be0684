#include "contract/Contract.h"
#include "itkCastImageFilter.h"
#include "itkFastGaussianDerivativeImageFilter.h"
#include "itkFastGaussianImageFilter.h"
#include "itkFastMultiResolutionPyramidImageFilter.h"
#include "itkHierarchicalCorrelationImageFilter.h"
#include "itkLaplacianPyramidImageFilter.h"
#include "itkLaplacianPyramidReconstructionImageFilter.h"
#include "itkRGBPixel.h"
#include "reference/Derivatives.h"

namespace reference
{
namespace
{
using itk::Image;
using RGBImage = Image<itk::RGBPixel<unsigned char>, 2>;

/** A sigma of 7 pixels along the first axis takes the hierarchy; one of 1 pixel along the others does not. */
template <typename TFilter>
struct GaussianSubject : FilterSubject<TFilter>
{
  using FilterSubject<TFilter>::filter;
  using FilterSubject<TFilter>::Dimension;
  static constexpr double Tolerance = 1e-5;

  GaussianSubject()
  {
    Use(7);
    filter->SetTolerance(Tolerance);
  }

  void
  Use(double first)
  {
    typename TFilter::SigmaArrayType sigma;
    for (unsigned axis = 0; axis < Dimension; ++axis)
    {
      sigma[axis] = (axis == 0 ? first : 1) * this->SpacingOf(axis);
    }
    filter->SetSigmaArray(sigma);
  }

  void
  Vary(Dice & dice) override
  {
    FilterSubject<TFilter>::Vary(dice);
    Use(dice.Real(1.2, 7));
  }

  /** The coarse grid takes up to a sixth of the image. */
  double
  ScratchBytes(double imageBytes) override
  {
    return 16e6 + imageBytes / 6;
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    ScaleSpace space{ {}, {}, this->border };
    for (unsigned axis = 0; axis < Dimension; ++axis)
    {
      space.sigma.push_back(filter->GetSigmaArray()[axis]);
      space.spacing.push_back(this->SpacingOf(axis));
    }
    return space.Derivative(input, { firstOrder }, part);
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return 2 * Tolerance;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    Index radius{ 60 };
    std::fill_n(radius.begin() + 1, Dimension - 1, 5);
    return Pad(part, radius);
  }

  SettingList
  Settings() override
  {
    return { { "SigmaArray: [3", [this] { filter->SetSigma(3.0); } },
             { "UseImageSpacing: Off", [this] { filter->UseImageSpacingOff(); } },
             { "Tolerance: 0.02", [this] { filter->SetTolerance(0.02); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { filter->SetSigma(-1.0); }, { "Sigma is -1", "from 0 to" } },
             { [this] { filter->SetSigma(std::nan("")); }, { "Sigma is nan" } },
             { [this] { filter->SetSigma(HUGE_VAL); }, { "Sigma is inf" } },
             { [this] { filter->SetTolerance(0); }, { "Tolerance is 0", "from 1e-10 to 0.1" } } };
  }

  unsigned firstOrder = 0;
};

template <typename TImage>
struct Gaussian : GaussianSubject<itk::FastGaussianImageFilter<TImage>>
{
  RefusalList
  Refusals() override
  {
    auto refusals = Gaussian::GaussianSubject::Refusals();
    refusals.push_back({ [this] {
                          const auto mask = ToImage<Image<bool, TImage::ImageDimension>>(Row({ 1 }));
                          this->Input()->UpdateOutputInformation();
                          mask->CopyInformation(this->Input());
                          mask->SetRegions(mask->GetBufferedRegion());
                          this->filter->SetMaskImage(mask);
                        },
                         { "MaskImage has size 1 ", "Resample" } });
    return refusals;
  }
};

template <typename TImage, unsigned VOrder>
struct Derivative : GaussianSubject<itk::FastGaussianDerivativeImageFilter<TImage>>
{
  Derivative()
  {
    itk::FixedArray<unsigned, TImage::ImageDimension> order{};
    order[0] = this->firstOrder = VOrder;
    this->filter->SetOrder(order);
    this->constantGain = 0;
  }

  SettingList
  Settings() override
  {
    return { { "Order: [0", [this] { this->filter->SetOrder(0U); } },
             { "NormalizeAcrossScale: On", [this] { this->filter->NormalizeAcrossScaleOn(); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { this->filter->SetOrder(3U); }, { "Order is 3", "0, 1 or 2" } } };
  }
};

/** A filter whose output is a level of Burt's default hierarchy. */
template <typename TFilter>
struct LevelSubject : FilterSubject<TFilter>
{
  using FilterSubject<TFilter>::filter;
  using FilterSubject<TFilter>::Dimension;

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return { part, BurtLevel(Replicated(input), Dimension, level, filter->GetReduce()), input.components };
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return std::is_same_v<ComponentOf<typename TFilter::OutputImageType>, double> ? 1e-12 : 1e-5;
  }

  /** The reduced levels together, and a sixth of the image for the level in hand. */
  double
  ScratchBytes(double imageBytes) override
  {
    return 16e6 + (filter->GetReduce() ? imageBytes / ((1 << Dimension) - 1) + imageBytes / 6 : 0);
  }

  [[nodiscard]] Coordinate
  Ratio() const
  {
    return filter->GetReduce() ? 1 << level : 1;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    return Pad(Scaled(part, Ratio()), Radius(Dimension, 2 * ((1 << level) - 1) + margin));
  }

  [[nodiscard]] Subject::Point
  PlaceOf(const Index & position) const override
  {
    return Subject::PlaceOf(Scaled({ position }, Ratio()).start);
  }

  SettingList
  Settings() override
  {
    const bool reduces = filter->GetReduce();
    return { { "Type::Even", [this] { filter->SetTypeToEven(); } },
             { "ScaleRatio: 3", [this] { filter->SetScaleRatio(3); } },
             { "KernelParameter: [0.3", [this] { filter->SetKernelParameter(0.3); } },
             { "GeneratingKernel", [this, kernel = Line({ 1 })] { filter->SetGeneratingKernel(kernel); } },
             { reduces ? "Reduce: Off" : "Reduce: On", [this, reduces] { filter->SetReduce(!reduces); } } };
  }

  RefusalList
  Refusals() override
  {
    const auto kernel = [this](const std::vector<double> & weights) {
      return [this, weights] { filter->SetGeneratingKernel(Line(weights)); };
    };
    return { { [this] { filter->SetScaleRatio(0); }, { "ScaleRatio is 0", "from 1 to 256" } },
             { [this] { filter->SetKernelParameter(0.6); }, { "KernelParameter is 0.6", "from 0.25 to 0.5" } },
             { [this] { filter->SetType(static_cast<typename TFilter::TypeEnum>(99)); }, { "Type is 99" } },
             { kernel({ 0.5, 0.5 }), { "GeneratingKernel has size 2", "odd" } },
             { kernel({ 1, 2, 1 }), { "sums to 4" } },
             { kernel({ 0.2, 0.5, 0.3 }), { "symmetric" } },
             { kernel({ -0.1, 0.25, 0.7, 0.25, -0.1 }), { "holds -0.1", "negative" } },
             { kernel({ 0.2, 0.25, 0.1, 0.25, 0.2 }), { "holds 0.1", "fall off" } },
             { kernel({ 0.2, 0.6, 0.2 }), { "equal contribution" } } };
  }

  static auto
  Line(const std::vector<double> & weights)
  {
    return ToImage<Image<double, Dimension>>(Row(weights));
  }

  unsigned   level = Dimension < 4 ? 2 : 1;
  Coordinate margin = 0;
};

template <typename TImage, bool VReduces>
struct Correlation : LevelSubject<itk::HierarchicalCorrelationImageFilter<TImage>>
{
  Correlation()
  {
    this->filter->SetReduce(VReduces);
    this->filter->SetLevel(this->level);
  }

  SettingList
  Settings() override
  {
    auto settings = Correlation::LevelSubject::Settings();
    settings.push_back({ "Level: 7", [this] { this->filter->SetLevel(7); } });
    settings.push_back({ "Axis: 4", [this] { this->filter->SetAxis(4); } });
    settings.push_back({ "Operator::FirstDerivative", [this] { this->filter->SetOperatorToFirstDerivative(); } });
    settings.push_back(
      { "SurroundKernelParameter: [0.28", [this] { this->filter->SetSurroundKernelParameter(0.28); } });
    return settings;
  }

  RefusalList
  Refusals() override
  {
    auto refusals = Correlation::LevelSubject::Refusals();
    refusals.push_back({ [this] { this->filter->SetLevel(-1); }, { "Level is 4294967295", "from 0 to" } });
    refusals.push_back({ [this] { this->filter->SetAxis(5); }, { "Axis is 5", "from 0 to" } });
    refusals.push_back(
      { [this] { this->filter->SetOperatorToKernelDifference(); }, { "SurroundKernelParameter is not set" } });
    return refusals;
  }
};

template <typename TFilter>
struct PyramidSubject : LevelSubject<TFilter>
{
  explicit PyramidSubject(unsigned levels)
  {
    this->filter->SetNumberOfLevels(levels);
    this->level = 1;
    this->margin = 12; // The other levels are made for the same place.
  }

  [[nodiscard]] typename TFilter::OutputImageType &
  Output() const override
  {
    return *this->filter->GetOutput(std::min(1U, this->filter->GetNumberOfLevels()));
  }

  SettingList
  Settings() override
  {
    return { { "NumberOfLevels: 6", [this] { this->filter->SetNumberOfLevels(6); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { this->filter->SetNumberOfLevels(0); }, { "NumberOfLevels is 0", "from 1 to 64" } },
             { [this] { this->filter->SetNumberOfLevels(-1); }, { "NumberOfLevels is 4294967295" } } };
  }
};

template <typename TImage>
struct GaussianPyramid : PyramidSubject<itk::GaussianPyramidImageFilter<TImage>>
{
  GaussianPyramid()
    : GaussianPyramid::PyramidSubject(2)
  {}
};

template <typename TImage>
struct LaplacianPyramid : PyramidSubject<itk::LaplacianPyramidImageFilter<TImage>>
{
  LaplacianPyramid()
    : LaplacianPyramid::PyramidSubject(3)
  {
    this->constantGain = 0;
    this->margin = 20;
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    constexpr unsigned dimension = TImage::ImageDimension;
    const Field        level = BurtLevel(Replicated(input), dimension, 1, true);
    const Field        next = BurtLevel(level, dimension, 1, true);
    const Box          region = BoxOf(this->filter->GetOutput(2)->GetLargestPossibleRegion());
    const Field        expanded =
      BurtExpansion([&](const Index & n, Coordinate c) { return next(region.Clamp({ n }).start, c); }, dimension);
    return { part, [&](const Index & n, Coordinate c) { return level(n, c) - expanded(n, c); }, input.components };
  }
};

/** A pyramid and its reconstruction, which together change nothing. */
template <typename TImage>
struct Reconstruction : LevelSubject<itk::LaplacianPyramidReconstructionImageFilter<TImage>>
{
  Reconstruction()
  {
    pyramid->SetInput(this->Input());
    pyramid->SetNumberOfLevels(3);
    for (unsigned i = 0; i < 3; ++i)
    {
      copies.push_back(itk::CastImageFilter<TImage, TImage>::New());
      copies.back()->InPlaceOff();
      copies.back()->SetInput(pyramid->GetOutput(i));
      this->filter->SetInput(i, copies.back()->GetOutput());
    }
    this->level = 0;
    this->margin = 36;
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { this->filter->SetNumberOfLevels(2); }, { "NumberOfLevels is 2", "inputs: 3" } },
             { [this] { this->filter->SetInput(1, nullptr); }, { "Input 1 is not set" } },
             { [this] { this->filter->ReduceOff(); }, { "Input 1 has size", "finest level first" } } };
  }

  std::vector<typename itk::CastImageFilter<TImage, TImage>::Pointer> copies;
  typename itk::LaplacianPyramidImageFilter<TImage>::Pointer pyramid = itk::LaplacianPyramidImageFilter<TImage>::New();
};

template <typename TImage, Coordinate VFactor>
struct Registration : FilterSubject<itk::FastMultiResolutionPyramidImageFilter<TImage>>
{
  static constexpr double Centre = (VFactor - 1) / 2.0;

  Registration()
  {
    this->filter->SetNumberOfLevels(4);
    this->filter->SetNumberOfLevels(1);
    this->filter->SetStartingShrinkFactors(VFactor);
    this->filter->SetMaximumError(1e-5);
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    const std::vector<double> weights = GaussianWeights(VFactor / 2.0, 0, -3 * VFactor, 4 * VFactor, Centre);
    Array                     result = input;
    for (unsigned axis = 0; axis < this->dimension; ++axis)
    {
      result = Array(result.box.With(axis, part.Along(axis)),
                     AlongAxis(Replicated(result), axis, weights, -3 * VFactor, VFactor),
                     input.components);
    }
    return result;
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return 2e-5;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    return Pad(Scaled(part, VFactor), Radius(this->dimension, 3 * VFactor));
  }

  [[nodiscard]] Subject::Point
  PlaceOf(const Index & position) const override
  {
    Subject::Point place = Subject::PlaceOf(Scaled({ position }, VFactor).start);
    std::transform(place.begin(), place.end(), place.begin(), [](double x) { return x + Centre; });
    return place;
  }

  SettingList
  Settings() override
  {
    return { { "MaximumError: 0.5", [this] { this->filter->SetMaximumError(0.5); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { this->filter->SetMaximumError(0); }, { "MaximumError is 0" } },
             { [this] { this->filter->SetStartingShrinkFactors(1U << 20U); }, { "factor 1048576", "to 65536" } } };
  }
};

using Gaussians = testing::Types<Gaussian<Image<double, 1>>,
                                 Gaussian<RGBImage>,
                                 Gaussian<Image<float, 3>>,
                                 Gaussian<Image<unsigned short, 4>>,
                                 Gaussian<Image<int, 5>>>;
using Derivatives = testing::Types<Derivative<Image<double, 1>, 2>,
                                   Derivative<RGBImage, 1>,
                                   Derivative<Image<float, 3>, 1>,
                                   Derivative<Image<int, 5>, 2>>;
using Correlations = testing::Types<Correlation<Image<double, 1>, true>,
                                    Correlation<RGBImage, true>,
                                    Correlation<Image<float, 3>, false>,
                                    Correlation<Image<float, 3>, true>,
                                    Correlation<Image<unsigned short, 4>, false>,
                                    Correlation<Image<int, 5>, true>>;
using GaussianPyramids = testing::Types<GaussianPyramid<Image<double, 1>>,
                                        GaussianPyramid<RGBImage>,
                                        GaussianPyramid<Image<float, 3>>,
                                        GaussianPyramid<Image<int, 5>>>;
using LaplacianPyramids =
  testing::Types<LaplacianPyramid<Image<double, 1>>, LaplacianPyramid<RGBImage>, LaplacianPyramid<Image<float, 3>>>;
using Reconstructions = testing::
  Types<Reconstruction<Image<double, 1>>, Reconstruction<itk::VectorImage<float, 2>>, Reconstruction<Image<float, 3>>>;
using Registrations = testing::
  Types<Registration<Image<double, 1>, 4>, Registration<Image<float, 3>, 3>, Registration<Image<unsigned short, 4>, 2>>;
} // namespace

INSTANTIATE_TYPED_TEST_SUITE_P(FastGaussian, Contract, Gaussians);
INSTANTIATE_TYPED_TEST_SUITE_P(FastGaussianDerivative, Contract, Derivatives);
INSTANTIATE_TYPED_TEST_SUITE_P(HierarchicalCorrelation, Contract, Correlations);
INSTANTIATE_TYPED_TEST_SUITE_P(GaussianPyramid, Contract, GaussianPyramids);
INSTANTIATE_TYPED_TEST_SUITE_P(LaplacianPyramid, Contract, LaplacianPyramids);
INSTANTIATE_TYPED_TEST_SUITE_P(LaplacianPyramidReconstruction, Contract, Reconstructions);
INSTANTIATE_TYPED_TEST_SUITE_P(FastMultiResolutionPyramid, Contract, Registrations);
} // namespace reference
