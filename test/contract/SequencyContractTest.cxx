#include "contract/Contract.h"
#include "itkDyadicSequencyImageFilter.h"
#include "itkHadamardHaarTransformImageFilter.h"
#include "itkInverseHadamardHaarTransformImageFilter.h"
#include "itkSequencyImageFilter.h"
#include "reference/HadamardHaar.h"

namespace reference
{
namespace
{
using itk::Image;

/** A filter that multiplies blocks of 4 by some matrices along each axis. */
template <typename TFilter>
struct BlockSubject : FilterSubject<TFilter>
{
  using FilterSubject<TFilter>::Dimension;

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    Array result = input;
    for (unsigned axis = 0; axis < Dimension; ++axis)
    {
      Field field = Replicated(result);
      for (const Matrix & matrix : matrices)
      {
        field = ByBlocks(field, axis, this->domain.start[axis], matrix);
      }
      result = { result.box.With(axis, part.Along(axis)), field };
    }
    return result;
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return std::is_same_v<ComponentOf<typename TFilter::OutputImageType>, double> ? 1e-12 : 1e-5;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    return Pad(part, Radius(Dimension, 3));
  }

  std::vector<Matrix> matrices;
  const Matrix        haar = FamilyMatrix({ 0, 1 }, { 0, 1 });
  const Matrix        hadamard = FamilyMatrix({ 1, 1 }, { 0, 1 });
};

template <typename TFilter>
struct FamilySubject : BlockSubject<TFilter>
{
  using BlockSubject<TFilter>::filter;

  FamilySubject()
  {
    filter->SetBlockSize(4);
  }

  SettingList
  Settings() override
  {
    return { { "BlockSize: [16", [this] { filter->SetBlockSize(16); } },
             { "Transform::Haar", [this] { filter->SetTransformToHaar(); } },
             { "LastStages: [[0, 2, 2]", [this] { filter->SetLastStages(0, { 0, 2, 2 }); } },
             { "BitPermutation: [[2, 0, 1]", [this] { filter->SetBitPermutation(0, { 2, 0, 1 }); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { filter->SetBlockSize(6); }, { "BlockSize is 6", "power of two" } },
             { [this] { filter->SetBlockSize(1U << 30U); }, { "BlockSize is 1073741824", "at most" } },
             { [this] { filter->SetBitPermutation(0, { 1, 1 }); },
               { "BitPermutation is (1, 1)", "permutation of (0, 1)" } },
             { [this] { filter->SetLastStages(0, { 1, 0 }); }, { "LastStages is (1, 0)", "from k to 1" } },
             { [this] { filter->SetLastStages(0, { 1 }); }, { "LastStages is (1)", "2 stages" } },
             { [this] { filter->SetLastStages(9, { 1 }); }, { "axis is 9" } } };
  }
};

template <typename TImage, typename TOutputImage>
struct Forward : FamilySubject<itk::HadamardHaarTransformImageFilter<TImage, TOutputImage>>
{
  Forward()
  {
    this->filter->SetLastStages({ 0, 1 });
    this->matrices = { this->haar };
    this->constantGain.reset();
  }

  SettingList
  Settings() override
  {
    auto settings = Forward::FamilySubject::Settings();
    settings.push_back({ "Ordering::Sequency", [this] { this->filter->SetOrderingToSequency(); } });
    settings.push_back({ "Normalization::Mean", [this] { this->filter->SetNormalizationToMean(); } });
    return settings;
  }
};

/** Its input is cut to whole blocks. */
template <typename TImage>
struct Inverse : FamilySubject<itk::InverseHadamardHaarTransformImageFilter<TImage>>
{
  Inverse()
  {
    this->matrices = { Transposed(this->hadamard, 0.25) };
    this->constantGain.reset();
    this->sizeMultiple = 4;
  }

  SettingList
  Settings() override
  {
    return { { "OutputSize: [3", [this] { this->filter->SetOutputSize(3); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { this->filter->SetOutputSize(999); }, { "OutputSize is (999", "at most" } },
             { [this] { this->filter->SetBlockSize(16); }, { "whole blocks", "16" } } };
  }
};

template <typename TImage>
struct Dyadic : FamilySubject<itk::DyadicSequencyImageFilter<TImage>>
{
  Dyadic()
  {
    this->matrices = { this->haar, Transposed(this->haar, 0.25) };
  }

  SettingList
  Settings() override
  {
    return { { "Preset::Bandstop", [this] { this->filter->SetPresetToBandstop(); } },
             { "BandGains: [[1, 0.5]", [this] { this->filter->SetBandGains({ 1, 0.5 }); } } };
  }

  RefusalList
  Refusals() override
  {
    auto refusals = Dyadic::FamilySubject::Refusals();
    refusals.push_back({ [this] { this->filter->SetPresetToMultiband(); }, { "BlockSize is 4", "at least 8" } });
    refusals.push_back({ [this] { this->filter->SetBandGains({ 1, NAN }); }, { "BandGains is (1, nan)", "2 finite" } });
    return refusals;
  }
};

/** With the gains of Haar's filter. */
template <typename TImage>
struct Sequency : BlockSubject<itk::SequencyImageFilter<TImage>>
{
  static auto
  Gains(Coordinate side)
  {
    const auto gain = [](const Index & s, Coordinate) {
      return std::exp2(-std::count_if(s.begin(), s.end(), [](Coordinate one) { return one >= 2; }));
    };
    return ToImage<Image<float, TImage::ImageDimension>>(
      { MakeBox(std::vector<Coordinate>(TImage::ImageDimension, side)), gain });
  }

  Sequency()
  {
    this->filter->SetGainImage(Gains(4));
    this->matrices = { this->haar, Transposed(this->haar, 0.25) };
  }

  SettingList
  Settings() override
  {
    return { { "GainImage", [this, gains = Gains(2)] { this->filter->SetGainImage(gains); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { this->filter->SetGainImage(Gains(3)); }, { "GainImage is 3", "power of two" } },
             { [this] { this->filter->SetGainImage(nullptr); }, { "GainImage", "required" } } };
  }
};

using Forwards = testing::Types<Forward<Image<double, 1>, Image<double, 1>>,
                                Forward<Image<unsigned char, 2>, Image<short, 2>>,
                                Forward<Image<float, 3>, Image<float, 3>>,
                                Forward<Image<int, 5>, Image<long long, 5>>>;
using Inverses = testing::Types<Inverse<Image<double, 1>>, Inverse<Image<float, 3>>, Inverse<Image<int, 5>>>;
using Dyadics = testing::
  Types<Dyadic<Image<double, 1>>, Dyadic<Image<unsigned char, 2>>, Dyadic<Image<float, 3>>, Dyadic<Image<int, 5>>>;
using Sequencies = testing::Types<Sequency<Image<double, 1>>,
                                  Sequency<Image<unsigned char, 2>>,
                                  Sequency<Image<float, 3>>,
                                  Sequency<Image<int, 5>>>;
} // namespace

INSTANTIATE_TYPED_TEST_SUITE_P(HadamardHaarTransform, Contract, Forwards);
INSTANTIATE_TYPED_TEST_SUITE_P(InverseHadamardHaarTransform, Contract, Inverses);
INSTANTIATE_TYPED_TEST_SUITE_P(DyadicSequency, Contract, Dyadics);
INSTANTIATE_TYPED_TEST_SUITE_P(Sequency, Contract, Sequencies);
} // namespace reference
