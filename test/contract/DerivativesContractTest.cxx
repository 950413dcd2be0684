#include "contract/Contract.h"
#include "itkFastGaussianFeaturesImageFilter.h"
#include "itkFastGaussianGradientImageFilter.h"
#include "itkFastGaussianGradientMagnitudeImageFilter.h"
#include "itkFastGaussianHessianImageFilter.h"
#include "itkFastGaussianLaplacianImageFilter.h"
#include "itkFastObjectnessImageFilter.h"
#include "reference/Derivatives.h"

namespace reference
{
namespace
{
using itk::Image;

/** The spacing is 0.5 on the first axis and grows from there, so that the axes take different forms. */
template <typename TFilter>
struct DerivativeSubject : FilterSubject<TFilter>
{
  using FilterSubject<TFilter>::Dimension;

  DerivativeSubject()
  {
    this->constantGain = 0;
  }

  [[nodiscard]] ScaleSpace
  Space(double sigma) const
  {
    ScaleSpace space{ Values(Dimension, sigma), {}, this->border };
    std::generate_n(
      std::back_inserter(space.spacing), Dimension, [&] { return this->SpacingOf(space.spacing.size()); });
    return space;
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return 3e-4;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    Index radius{};
    for (unsigned axis = 0; axis < Dimension; ++axis)
    {
      radius[axis] = static_cast<Coordinate>(7.5 * widest / this->SpacingOf(axis)) + 2;
    }
    return Pad(part, radius);
  }

  /** A coarse grid; or beyond 3-D, where tiles would be mostly halo, the smoothed image with its own. */
  double
  ScratchBytes(double imageBytes) override
  {
    return 16e6 + imageBytes * (Dimension > 3 ? 2.5 : 1.0 / 6);
  }

  double widest = Dimension > 3 ? 1 : 2; // of the Gaussians
};

template <typename TFilter>
struct OneScale : DerivativeSubject<TFilter>
{
  OneScale()
  {
    this->filter->SetSigma(this->widest);
  }

  void
  Vary(Dice & dice) override
  {
    FilterSubject<TFilter>::Vary(dice);
    this->filter->SetSigma(this->widest *= dice.Real(0.5, 2));
  }

  [[nodiscard]] Array
  All(const Array & input, unsigned order, const Box & part) const
  {
    return this->Space(this->widest).All(input, order, part);
  }

  SettingList
  Settings() override
  {
    return { { "SigmaArray: [3", [this] { this->filter->SetSigma(3.0); } },
             { "NormalizeAcrossScale: On", [this] { this->filter->NormalizeAcrossScaleOn(); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { this->filter->SetSigma(-1.0); }, { "Sigma is -1", "from 0 to" } },
             { [this] { this->filter->SetTolerance(1); }, { "Tolerance is 1", "from 1e-10 to 0.1" } } };
  }
};

template <typename TImage>
struct Gradient : OneScale<itk::FastGaussianGradientImageFilter<TImage>>
{
  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return EachPixel(this->All(input, 1, part), [&](const Values & local) {
      const auto turned = this->Input()->GetDirection() * itk::Vector<double, TImage::ImageDimension>(local.data());
      return Values(turned.begin(), turned.end());
    });
  }

  SettingList
  Settings() override
  {
    return { { "UseImageDirection: Off", [this] { this->filter->UseImageDirectionOff(); } } };
  }
};

template <typename TImage>
struct Magnitude : OneScale<itk::FastGaussianGradientMagnitudeImageFilter<TImage>>
{
  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return EachPixel(this->All(input, 1, part), LengthOf);
  }
};

template <typename TImage>
struct Laplacian : OneScale<itk::FastGaussianLaplacianImageFilter<TImage>>
{
  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return EachPixel(this->All(input, 2, part), TraceOf);
  }
};

template <typename TImage>
struct Hessian : OneScale<itk::FastGaussianHessianImageFilter<TImage>>
{
  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return this->All(input, 2, part);
  }
};

/** Frangi's measure has steps, where any rounding shows. DerivativesSwapTest.cxx compares that one with ITK's. */
template <typename TImage>
struct Objectness : DerivativeSubject<itk::FastObjectnessImageFilter<TImage>>
{
  using Objectness::DerivativeSubject::filter;

  Objectness()
  {
    filter->SetMeasureToSato();
    filter->SetSigmaMaximum(this->widest);
    filter->SetSigmaMinimum(this->widest / 2);
    filter->SetNumberOfSigmaSteps(2);
    filter->GenerateScaleOutputOn();
  }

  void
  Vary(Dice & dice) override
  {
    Objectness::DerivativeSubject::Vary(dice);
    filter->SetObjectDimension(dice(0, TImage::ImageDimension - 1));
    filter->SetBrightObject(dice.Flip());
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    const auto measure = [&](double sigma) {
      const double gain = filter->GetBrightObject() ? sigma * sigma : -sigma * sigma;
      return EachPixel(
        this->Space(sigma).All(input, 2, part).Mapped([=](double value) { return gain * value; }),
        [&](const Values & h) { return Values{ SatoOf(EigenvaluesOf(h), filter->GetObjectDimension()) }; });
    };
    return EachPixel(Joined(measure(this->widest / 2), measure(this->widest)),
                     [](const Values & pair) { return Values{ std::max(pair[0], pair[1]) }; });
  }

  SettingList
  Settings() override
  {
    return { { "Scales: [1, 3]", [this] { filter->SetScales({ 1, 3 }); } },
             { "Measure::Frangi", [this] { filter->SetMeasureToFrangi(); } },
             { "Gamma: 7", [this] { filter->SetGamma(7); } },
             { "BrightObject: Off", [this] { filter->BrightObjectOff(); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { filter->SetScales({ 1 }); }, { "Scales is (1)", "SigmaMinimum" } },
             { [this] { filter->SetSigmaMinimum(-1); }, { "SigmaMinimum is -1", "over 0" } },
             { [this] { filter->SetSigmaMaximum(0.1); }, { "SigmaMaximum is 0.1", "from" } },
             { [this] { filter->SetNumberOfSigmaSteps(0); }, { "NumberOfSigmaSteps is 0", "from 1 to" } },
             { [this] { filter->SetObjectDimension(7); }, { "ObjectDimension is 7", "less than" } },
             { [this] { filter->SetMeasure(static_cast<Measure>(2)); }, { "Measure is 2", "Frangi or Sato" } },
             { [this] { filter->SetAlpha(-1); }, { "Alpha is -1", "or 0" } },
             { [this] { filter->SetBeta(0); }, { "Beta is 0", "from 1e-06" } },
             { [this] { filter->SetGamma(std::nan("")); }, { "Gamma is nan" } } };
  }
};

template <typename TImage>
struct Features : DerivativeSubject<itk::FastGaussianFeaturesImageFilter<TImage>>
{
  using Features::DerivativeSubject::filter;

  Features()
  {
    filter->SetScales({ 1.5, 2 });
    filter->SetTolerance(1e-5); // The structure tensor is a square, so its errors are larger.
    this->widest *= 1.8;
    this->constantGain = std::nullopt;
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return Joined(FeaturesOf(input, this->Space(1.5), part), FeaturesOf(input, this->Space(2), part));
  }

  /** The products of the gradient, and their coarse grids. */
  double
  ScratchBytes(double imageBytes) override
  {
    return 16e6 + imageBytes * TImage::ImageDimension * (TImage::ImageDimension + 1) / 2 * 1.25;
  }

  SettingList
  Settings() override
  {
    return { { "Features: [Laplacian, smoothed]", [this] { filter->SetFeatures({ "Laplacian", "smoothed" }); } },
             { "UseImageSpacing: Off", [this] { filter->UseImageSpacingOff(); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { filter->SetScales({ 1, 0 }); }, { "Scales holds 0", "over 0" } },
             { [this] { filter->SetFeatures({ "Sobel" }); }, { "Features holds 'Sobel'", "GradientMagnitude" } },
             { [this] { filter->SetFeatures({ "Smoothed", "smoothed" }); }, { "Features holds 'smoothed'", "twice" } },
             { [this] { filter->GetFeatureName(0); }, { "the component is 0", "updated" } } };
  }
};

using Subjects = testing::Types<Gradient<Image<short, 3>>,
                                Magnitude<Image<float, 3>>,
                                Laplacian<Image<double, 1>>,
                                Hessian<Image<float, 2>>,
                                Objectness<Image<float, 2>>,
                                Objectness<Image<unsigned short, 4>>,
                                Features<Image<float, 2>>>;
} // namespace

INSTANTIATE_TYPED_TEST_SUITE_P(Derivatives, Contract, Subjects);
} // namespace reference
