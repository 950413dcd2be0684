#include "contract/Contract.h"
#include "itkBinaryBallStructuringElement.h"
#include "itkFastBinaryDilateImageFilter.h"
#include "itkFastBinaryErodeImageFilter.h"
#include "itkFastBlackTopHatImageFilter.h"
#include "itkFastMedianImageFilter.h"
#include "itkFastWhiteTopHatImageFilter.h"
#include "itkFastGrayscaleClosingImageFilter.h"
#include "itkFastGrayscaleDilateImageFilter.h"
#include "itkFastGrayscaleErodeImageFilter.h"
#include "itkFastGrayscaleOpeningImageFilter.h"
#include "itkRGBPixel.h"
#include "reference/Morphology.h"

namespace reference
{
namespace
{
using itk::Image;

/** A filter with a flat element that is not symmetric. */
template <typename TFilter>
struct WithElement : FilterSubject<TFilter>
{
  using FilterSubject<TFilter>::filter;
  using FilterSubject<TFilter>::Dimension;

  WithElement()
  {
    Use(Radius(Dimension < 4 ? Dimension : 2, Dimension < 3 ? 3 : 1), 0);
    this->constantGain.reset(); // As in ITK, a lopsided element can bring in the border's value.
  }

  void
  Use(const Index & radius, std::uint64_t seed)
  {
    members = { Pad({}, radius), Noise(0, 2, seed) };
    members({}) = 1;
    filter->SetKernel(ToImage<Image<short, Dimension>>(members));
  }

  void
  Vary(Dice & dice) override
  {
    FilterSubject<TFilter>::Vary(dice);
    Use(dice.AnyBox(Dimension, 6).size - Filled(1), dice(0, 999));
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return 0;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    return Dilate(part, members.box);
  }

  SettingList
  Settings() override
  {
    return { { "Radius: [4", [this] { filter->SetRadius(4); } },
             { "PhysicalRadius: 2.5", [this] { filter->SetPhysicalRadius(2.5); } },
             { "PhysicalRadius: 0", [this] { filter->SetRadius(4); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { filter->SetRadius(-1); }, { "Radius is (1844", "at most 16777216" } },
             { [this] { filter->SetPhysicalRadius(-1); }, { "PhysicalRadius is -1", "at least 0" } },
             { [this] { filter->SetPhysicalRadius(NAN); }, { "PhysicalRadius is nan" } },
             { [this] { filter->SetPhysicalRadius(1e30); }, { "PhysicalRadius is 1e+30", "16777216" } },
             { [this] { filter->SetKernel(Line({ 0, 0 })); }, { "Kernel", "0 pixels" } },
             { [this] { filter->SetKernel(Line({ NAN })); }, { "Kernel", "nan" } } };
  }

  static auto
  Line(const std::vector<double> & values)
  {
    return ToImage<Image<double, Dimension>>(Row(values));
  }

  Array members = Row({ 1 });
};

/** A grayscale filter. `VGreatest` says of each pass whether it dilates. */
template <typename TFilter, bool... VGreatest>
struct Flat : WithElement<TFilter>
{
  using WithElement<TFilter>::filter;
  using WithElement<TFilter>::Line;
  using Limits = std::numeric_limits<typename TFilter::ComponentType>;

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    const Array element = this->members.Mapped([](double member) { return member != 0 ? 0 : -HUGE_VAL; });
    Morphing    morphing{
      { { element, VGreatest, static_cast<double>(VGreatest ? Limits::lowest() : Limits::max()) }... }
    };
    morphing.passes.back().element = sizeof...(VGreatest) == 1 ? element : Mirrored(element);
    morphing.isTopHat = isTopHat;
    return morphing.Apply(input, this->domain, part);
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    return WithElement<TFilter>::Needs(sizeof...(VGreatest) == 1 ? part : WithElement<TFilter>::Needs(part));
  }

  SettingList
  Settings() override
  {
    SettingList settings = WithElement<TFilter>::Settings();
    settings.push_back({ "Algorithm: 1", [this] { filter->SetAlgorithm(TFilter::AlgorithmEnum::HISTO); } });
    settings.push_back({ "HeightImage", [this, heights = Line({ 1 })] { filter->SetHeightImage(heights); } });
    if constexpr (sizeof...(VGreatest) == 1)
    {
      settings.push_back({ "Boundary: 9", [this] { filter->SetBoundary(9); } });
    }
    else
    {
      settings.push_back({ "SafeBorder: Off", [this] { filter->SafeBorderOff(); } });
    }
    return settings;
  }

  RefusalList
  Refusals() override
  {
    const auto height = [this](double value) {
      return [this, value] {
        filter->SetRadius(0);
        filter->SetHeightImage(Line({ value }));
      };
    };
    RefusalList refusals = WithElement<TFilter>::Refusals();
    refusals.push_back(
      { [this] { filter->SetHeightImage(Line({ 1, 2 })); }, { "HeightImage has size 2", "flat element" } });
    refusals.push_back({ height(HUGE_VAL), { "HeightImage holds inf" } });
    refusals.push_back({ height(-HUGE_VAL), { "HeightImage", "0 pixels" } });
    return refusals;
  }

  bool isTopHat = false;
};

template <typename TFilter, bool... VGreatest>
struct TopHat : Flat<TFilter, VGreatest...>
{
  TopHat()
  {
    this->isTopHat = true;
    this->constantGain = 0;
  }
};

/** One label among the many of a noisy image. */
template <typename TFilter, Operation VOperation>
struct Binary : WithElement<TFilter>
{
  using WithElement<TFilter>::filter;

  Binary()
  {
    filter->SetForegroundValue(1);
    filter->SetBackgroundValue(3);
  }

  void
  Vary(Dice & dice) override
  {
    WithElement<TFilter>::Vary(dice);
    filter->SetBoundaryToForeground(dice.Flip());
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return BinaryMorphed({ VOperation, 1, 3, filter->GetBoundaryToForeground() }, input, this->members, part);
  }

  SettingList
  Settings() override
  {
    SettingList settings = WithElement<TFilter>::Settings();
    settings.push_back({ "ForegroundValue: 7", [this] { filter->SetForegroundValue(7); } });
    settings.push_back({ "BackgroundValue: 8", [this] { filter->SetBackgroundValue(8); } });
    constexpr bool dilates = VOperation == Operation::Dilate;
    settings.push_back({ dilates ? "BoundaryToForeground: On" : "BoundaryToForeground: Off",
                         [this] { filter->SetBoundaryToForeground(dilates); } });
    return settings;
  }
};

template <typename TFilter>
struct Median : WithElement<TFilter>
{
  using WithElement<TFilter>::filter;

  Median()
  {
    this->constantGain = 1;
  }

  void
  Vary(Dice & dice) override
  {
    WithElement<TFilter>::Vary(dice);
    filter->SetRank(dice.Flip() ? 0.5 : dice.Real(0, 1));
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return Ranked(Extended(input, this->border), this->members, filter->GetRank(), part, input.components);
  }

  SettingList
  Settings() override
  {
    SettingList settings = WithElement<TFilter>::Settings();
    settings.push_back({ "Rank: 0.25", [this] { filter->SetRank(0.25); } });
    settings.push_back({ "Border: itk::FastFilteringEnums::Border::Mirror", [this] { filter->SetBorderToMirror(); } });
    return settings;
  }

  RefusalList
  Refusals() override
  {
    RefusalList refusals = WithElement<TFilter>::Refusals();
    refusals.push_back({ [this] { filter->SetRank(50); }, { "Rank is 50", "from 0", "to 1" } });
    refusals.push_back({ [this] { filter->SetRank(NAN); }, { "Rank is nan" } });
    return refusals;
  }
};

using RGBImage = Image<itk::RGBPixel<unsigned char>, 2>;
using Volume3 = Image<float, 3>;

using Dilations = testing::Types<
  Flat<itk::FastGrayscaleDilateImageFilter<Image<double, 1>>, true>,
  Flat<itk::FastGrayscaleDilateImageFilter<RGBImage>, true>,
  Flat<itk::FastGrayscaleDilateImageFilter<Volume3, Volume3, itk::BinaryBallStructuringElement<float, 3>>, true>,
  Flat<itk::FastGrayscaleDilateImageFilter<Image<int, 5>>, true>>;
using Erosions =
  testing::Types<Flat<itk::FastGrayscaleErodeImageFilter<itk::VectorImage<double, 2>>, false>,
                 Flat<itk::FastGrayscaleErodeImageFilter<Image<unsigned short, 4>, Image<float, 4>>, false>>;
using Openings = testing::Types<Flat<itk::FastGrayscaleOpeningImageFilter<RGBImage>, false, true>,
                                Flat<itk::FastGrayscaleOpeningImageFilter<Volume3>, false, true>>;
using Closings = testing::Types<Flat<itk::FastGrayscaleClosingImageFilter<Image<double, 1>>, true, false>,
                                Flat<itk::FastGrayscaleClosingImageFilter<Image<int, 5>>, true, false>>;
using TopHats = testing::Types<TopHat<itk::FastWhiteTopHatImageFilter<RGBImage>, false, true>,
                               TopHat<itk::FastBlackTopHatImageFilter<Volume3>, true, false>>;
using Masks = testing::Types<Binary<itk::FastBinaryDilateImageFilter<Image<unsigned char, 3>>, Operation::Dilate>,
                             Binary<itk::FastBinaryErodeImageFilter<Image<double, 1>>, Operation::Erode>>;
using Medians = testing::Types<Median<itk::FastMedianImageFilter<RGBImage>>,
                               Median<itk::FastMedianImageFilter<Volume3>>,
                               Median<itk::FastMedianImageFilter<Image<int, 5>>>>;
} // namespace

INSTANTIATE_TYPED_TEST_SUITE_P(FastGrayscaleDilate, Contract, Dilations);
INSTANTIATE_TYPED_TEST_SUITE_P(FastGrayscaleErode, Contract, Erosions);
INSTANTIATE_TYPED_TEST_SUITE_P(FastGrayscaleOpening, Contract, Openings);
INSTANTIATE_TYPED_TEST_SUITE_P(FastGrayscaleClosing, Contract, Closings);
INSTANTIATE_TYPED_TEST_SUITE_P(FastTopHat, Contract, TopHats);
INSTANTIATE_TYPED_TEST_SUITE_P(FastBinaryMorphology, Contract, Masks);
INSTANTIATE_TYPED_TEST_SUITE_P(FastMedian, Contract, Medians);
} // namespace reference
