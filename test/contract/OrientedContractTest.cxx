#include "contract/Contract.h"
#include "itkOrientedGaussianBankImageFilter.h"
#include "itkOrientedGaussianImageFilter.h"
#include "itkOrientedPeakImageFilter.h"
#include "reference/Oriented.h"

namespace reference
{
namespace
{
using itk::Image;

/** A filter whose response is the greatest of some edge detectors'. */
template <typename TFilter>
struct OrientedSubject : FilterSubject<TFilter>
{
  using FilterSubject<TFilter>::filter;
  using FilterSubject<TFilter>::Dimension;
  static constexpr double Across = std::array{ 1.5, 1.0, 0.45 }[std::clamp<unsigned int>(Dimension, 2, 4) - 2];
  static constexpr double Along = Dimension < 3 ? 3 : Across;

  OrientedSubject()
  {
    filter->SetSigmaAcross(Across);
    filter->SetSigmaAlong(Along);
    filter->SetTolerance(2e-3);
    this->constantGain = 0;
  }

  [[nodiscard]] Index
  Reach(double sigmas) const
  {
    Index radius{};
    for (unsigned axis = 0; axis < Dimension; ++axis)
    {
      radius[axis] = std::lround(sigmas * Along / this->SpacingOf(axis));
    }
    return radius;
  }

  [[nodiscard]] Array
  Response(const Array & input, const Box & part, const itk::Vector<double, Dimension> & normal) const
  {
    double volume = 1;
    for (unsigned axis = 0; axis < Dimension; ++axis)
    {
      volume *= this->SpacingOf(axis);
    }
    const auto place = [&](const Index & index) { return this->ToPhysical(index); };
    return Convolve(
      Extended(input, this->border),
      OrientedKernel({ 1, false, Across, Along, { normal.begin(), normal.end() } }, Reach(4.3), place, volume),
      part);
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return 4e-3;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    return Pad(part, Reach(6.5) + Radius(Dimension, 1));
  }

  SettingList
  Settings() override
  {
    return { { "Structure::Sheet", [this] { filter->SetStructureToSheet(); } },
             { "SigmaAcross: 7", [this] { filter->SetSigmaAcross(7); } },
             { "SigmaAlong: 9", [this] { filter->SetSigmaAlong(9); } },
             { "UseImageSpacing: Off", [this] { filter->UseImageSpacingOff(); } },
             { "Tolerance: 0.3", [this] { filter->SetTolerance(0.3); } } };
  }

  RefusalList
  Refusals() override
  {
    const auto sigmas = [this](double across, double along) {
      return [=] {
        filter->SetSigmaAcross(across);
        filter->SetSigmaAlong(along);
      };
    };
    return { { sigmas(0, 0), { "SigmaAcross is 0", "must be set" } },
             { sigmas(NAN, 1), { "SigmaAcross is nan" } },
             { sigmas(2, 1), { "SigmaAlong is 1", "from SigmaAcross, 2" } },
             { sigmas(1e-3, 1e-3), { "SigmaAcross is 0.001", "quarter" } },
             { sigmas(1e9, 1e10), { "SigmaAlong 1e+10", "at most 16777216" } },
             { [this] { filter->SetTolerance(0); }, { "Tolerance is 0" } } };
  }
};

template <typename TImage>
struct Single : OrientedSubject<itk::OrientedGaussianImageFilter<TImage>>
{
  using Vector = itk::Vector<double, TImage::ImageDimension>;

  Single()
  {
    std::iota(normal.begin(), normal.end(), 1);
    this->filter->SetOrientation(normal);
    normal.Normalize();
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return this->Response(input, part, normal);
  }

  SettingList
  Settings() override
  {
    auto settings = Single::OrientedSubject::Settings();
    settings.push_back({ "Angle: 0.5", [this] { this->filter->SetAngle(0.5); } });
    settings.push_back({ "Curvature: 0.25", [this] { this->filter->SetCurvature(0.25); } });
    return settings;
  }

  RefusalList
  Refusals() override
  {
    auto refusals = Single::OrientedSubject::Refusals();
    refusals.push_back({ [this] { this->filter->SetOrientation(Vector{}); }, { "Orientation is (0", "not zero" } });
    refusals.push_back({ [this] { this->filter->SetAngle(NAN); }, { "Angle is nan" } });
    refusals.push_back({ [this] { this->filter->SetCurvature(9); }, { "Curvature is 9" } });
    return refusals;
  }

  Vector normal;
};

template <typename TImage>
struct Bank : OrientedSubject<itk::OrientedGaussianBankImageFilter<TImage>>
{
  Bank()
  {
    this->filter->SetNumberOfOrientations(3);
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    Array strongest(part, Constant(0));
    for (unsigned channel = 0; channel < this->filter->GetNumberOfChannels(); ++channel)
    {
      const Array response = this->Response(input, part, this->filter->GetChannelOrientation(channel));
      strongest = { part, [&](const Index & position, Coordinate) {
                     return std::max(strongest(position), std::abs(response(position)));
                   } };
    }
    return strongest;
  }

  SettingList
  Settings() override
  {
    const auto & bank = this->filter;
    return { { "NumberOfOrientations: 7", [&] { bank->SetNumberOfOrientations(7); } },
             { "Curvatures: [0, 0.1]", [&] { bank->SetCurvatures({ 0, 0.1 }); } },
             { "Scales: [1, 2]", [&] { bank->SetScales({ 1, 2 }); } },
             { "Polarity::Dark", [&] { bank->SetPolarityToDark(); } },
             { "Selectivity: 0.5", [&] { bank->SetSelectivity(0.5); } },
             { "GenerateChannelOutputs: Off", [&] { bank->GenerateChannelOutputsOff(); } },
             { "GenerateResponsesOutput: On", [&] { bank->GenerateResponsesOutputOn(); } } };
  }

  RefusalList
  Refusals() override
  {
    const auto & bank = this->filter;
    return { { [&] { bank->SetScales({ 1, -2 }); }, { "Scales holds -2" } },
             { [&] { bank->SetScales(std::vector<double>(20000, 1)); }, { "20000 scales", "at most 16384" } },
             { [&] { bank->SetCurvatures({ HUGE_VAL }); }, { "Curvature is inf" } },
             { [&] { bank->SetSelectivity(0.5); }, { "Selectivity is 0.5", "Line and Sheet" } } };
  }
};

/** A bank of one edge detector, whose normal lies along the first physical axis, and so along the second of the image.
 */
template <typename TImage>
struct Peaks : FilterSubject<itk::OrientedPeakImageFilter<TImage>>
{
  using BankType = itk::OrientedGaussianBankImageFilter<TImage>;

  static typename BankType::Pointer
  MakeBank(const TImage * input)
  {
    auto bank = BankType::New();
    bank->SetInput(input);
    bank->SetSigmaAcross(1);
    bank->SetSigmaAlong(1.5);
    bank->SetNumberOfOrientations(1);
    return bank;
  }

  Peaks()
  {
    this->filter->SetBank(bank);
    this->filter->SetThreshold(5);
    this->filter->SetMinimumContinuity(0);
    this->takesAnyDirection = false;
    this->constantGain = 0;
  }

  /** Each peak that is found takes up to 400 bytes until the search ends. */
  double
  ScratchBytes(double) override
  {
    return 16e6 + 400.0 * this->filter->GetPointSetOutput()->GetNumberOfPoints();
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    const auto image = ToImage<TImage>(input);
    image->SetSpacing(this->Input()->GetSpacing());
    image->SetDirection(this->Input()->GetDirection());
    const auto whole = MakeBank(image);
    whole->Update();
    return { part, [strength = Replicated(ToArray(*whole->GetOutput()))](const Index & p, Coordinate) {
              const double here = strength(p, 0);
              return here > 5 && here > strength(p - Index{ 0, 1 }, 0) && here >= strength(p + Index{ 0, 1 }, 0) ? 1
                                                                                                                 : 0;
            } };
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return 0;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    return Pad(part, Radius(2, 25));
  }

  SettingList
  Settings() override
  {
    return { { "Threshold: 0.5", [this] { this->filter->SetThreshold(0.5); } },
             { "MinimumContinuity: 0.7", [this] { this->filter->SetMinimumContinuity(0.7); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { this->filter->SetThreshold(NAN); }, { "Threshold is nan" } },
             { [this] { this->filter->SetMinimumContinuity(2); }, { "MinimumContinuity is 2", "from 0 to 1" } },
             { [this] { bank->GenerateChannelOutputsOff(); }, { "GenerateChannelOutputs is off" } } };
  }

  typename BankType::Pointer bank = MakeBank(this->Input());
};

using Singles = testing::
  Types<Single<Image<double, 1>>, Single<Image<unsigned char, 2>>, Single<Image<float, 3>>, Single<Image<int, 5>>>;
using Banks = testing::
  Types<Bank<Image<double, 1>>, Bank<Image<unsigned char, 2>>, Bank<Image<float, 3>>, Bank<Image<unsigned short, 4>>>;
using PeakFinders = testing::Types<Peaks<Image<float, 2>>, Peaks<Image<double, 2>>>;
} // namespace

INSTANTIATE_TYPED_TEST_SUITE_P(OrientedGaussian, Contract, Singles);
INSTANTIATE_TYPED_TEST_SUITE_P(OrientedGaussianBank, Contract, Banks);
INSTANTIATE_TYPED_TEST_SUITE_P(OrientedPeak, Contract, PeakFinders);
} // namespace reference
