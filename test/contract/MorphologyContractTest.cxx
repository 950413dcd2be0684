#include "contract/Contract.h"
#include "itkBinaryBallStructuringElement.h"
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

/** A filter with a flat element that is not symmetric. `VGreatest` says of each pass whether it dilates. */
template <typename TFilter, bool... VGreatest>
struct Flat : FilterSubject<TFilter>
{
  using FilterSubject<TFilter>::filter;
  using FilterSubject<TFilter>::Dimension;
  using Limits = std::numeric_limits<typename TFilter::ComponentType>;

  Flat()
  {
    Use(Radius(Dimension < 4 ? Dimension : 2, Dimension < 3 ? 3 : 1), 0);
    this->constantGain.reset(); // As in ITK, a lopsided element can bring in the border's value.
  }

  void
  Use(const Index & radius, std::uint64_t seed)
  {
    Array members(Pad({}, radius), Noise(0, 2, seed));
    members({}) = 1;
    filter->SetKernel(ToImage<Image<short, Dimension>>(members));
    element = members.Mapped([](double member) { return member != 0 ? 0 : -HUGE_VAL; });
  }

  void
  Vary(Dice & dice) override
  {
    FilterSubject<TFilter>::Vary(dice);
    Use(dice.AnyBox(Dimension, 6).size - Filled(1), dice(0, 999));
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    Morphing morphing{
      { { element, VGreatest, static_cast<double>(VGreatest ? Limits::lowest() : Limits::max()) }... }
    };
    morphing.passes.back().element = sizeof...(VGreatest) == 1 ? element : Mirrored(element);
    return morphing.Apply(input, this->domain, part);
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return 0;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    return Dilate(part, sizeof...(VGreatest) == 1 ? element.box : Dilate(element.box, element.box));
  }

  SettingList
  Settings() override
  {
    SettingList settings{ { "Radius: [4", [this] { filter->SetRadius(4); } },
                          { "PhysicalRadius: 2.5", [this] { filter->SetPhysicalRadius(2.5); } },
                          { "PhysicalRadius: 0", [this] { filter->SetRadius(4); } },
                          { "Algorithm: 1", [this] { filter->SetAlgorithm(TFilter::AlgorithmEnum::HISTO); } },
                          { "HeightImage", [this, heights = Line({ 1 })] { filter->SetHeightImage(heights); } } };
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
    return { { [this] { filter->SetRadius(-1); }, { "Radius is (1844", "at most 16777216" } },
             { [this] { filter->SetPhysicalRadius(-1); }, { "PhysicalRadius is -1", "at least 0" } },
             { [this] { filter->SetPhysicalRadius(NAN); }, { "PhysicalRadius is nan" } },
             { [this] { filter->SetPhysicalRadius(1e30); }, { "PhysicalRadius is 1e+30", "16777216" } },
             { [this] { filter->SetKernel(Line({ 0, 0 })); }, { "Kernel", "0 pixels" } },
             { [this] { filter->SetKernel(Line({ NAN })); }, { "Kernel", "nan" } },
             { [this] { filter->SetHeightImage(Line({ 1, 2 })); }, { "HeightImage has size 2", "flat element" } },
             { height(HUGE_VAL), { "HeightImage holds inf" } },
             { height(-HUGE_VAL), { "HeightImage", "0 pixels" } } };
  }

  static auto
  Line(const std::vector<double> & values)
  {
    return ToImage<Image<double, Dimension>>(Row(values));
  }

  Array element = Row({ 0 });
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
} // namespace

INSTANTIATE_TYPED_TEST_SUITE_P(FastGrayscaleDilate, Contract, Dilations);
INSTANTIATE_TYPED_TEST_SUITE_P(FastGrayscaleErode, Contract, Erosions);
INSTANTIATE_TYPED_TEST_SUITE_P(FastGrayscaleOpening, Contract, Openings);
INSTANTIATE_TYPED_TEST_SUITE_P(FastGrayscaleClosing, Contract, Closings);
} // namespace reference
