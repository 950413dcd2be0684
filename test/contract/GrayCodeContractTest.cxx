#include "contract/Contract.h"
#include "itkGrayCodeBlockMatchingImageFilter.h"
#include "itkGrayCodeConvolutionImageFilter.h"
#include "itkGrayCodeKernelBankImageFilter.h"
#include "itkGrayCodePatternMatchingImageFilter.h"
#include "reference/Matching.h"

namespace reference
{
namespace
{
using itk::Image;

template <typename TImage>
struct KernelBank : FilterSubject<itk::GrayCodeKernelBankImageFilter<TImage>>
{
  static constexpr unsigned Dimension = TImage::ImageDimension;
  static constexpr unsigned Side = Dimension < 4 ? 4 : 2;

  KernelBank()
  {
    this->filter->SetKernelSize(Side);
    this->filter->SetNumberOfKernels(3);
    this->constantGain.reset();
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    std::vector<Array> planes;
    for (unsigned i = 0; i < 3; ++i)
    {
      planes.push_back(Convolve(Replicated(input), ToArray(*this->filter->GetKernelImage(i)), part));
    }
    return { part, [&](const Index & position, Coordinate i) { return planes[i](position); }, 3 };
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return 1e-5;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    return Pad(part, Radius(Dimension, Side / 2));
  }

  SettingList
  Settings() override
  {
    const auto & filter = this->filter;
    return { { "KernelSize: [16", [&] { filter->SetKernelSize(16); } },
             { "NumberOfKernels: 5", [&] { filter->SetNumberOfKernels(5); } },
             { "Seeds: [[[1, 2]]", [&] { filter->SetSeeds({ { 1, 2 } }); } },
             { "Alphas: [[3]", [&] { filter->SetAlphas(0, { 3 }); } },
             { "Ordering::Greedy", [&] { filter->SetOrderingToGreedy(); } },
             { "Priorities: [0.5, 2]", [&] { filter->SetPriorities({ 0.5, 2 }); } } };
  }

  RefusalList
  Refusals() override
  {
    const auto & filter = this->filter;
    const auto   tooLarge = [&] {
      filter->SetNumberOfKernels(4);
      this->SetInput(MakeBox({ Coordinate{ 1 } << 42 }), Constant(0));
      filter->UpdateOutputInformation();
      this->Input()->SetBufferedRegion(this->Input()->GetLargestPossibleRegion()); // as if it were in memory
      this->Input()->DataHasBeenGenerated();
    };
    return { { [&] { filter->SetKernelSize(6); }, { "KernelSize is 6", "power of two" } },
             { [&] { filter->SetKernelSize(0); }, { "KernelSize has size 0" } },
             { [&] { filter->SetKernelSize(-1); }, { "KernelSize has size", "from 1 to" } },
             { [&] { filter->SetNumberOfKernels(99); }, { "NumberOfKernels is 99", "from 1 to" } },
             { [&] { filter->SetSeeds({ { 1, 1 }, { 1, 0 } }); }, { "Seeds", "orthogonal" } },
             { [&] { filter->SetSeeds({ { 1, NAN } }); }, { "Seeds", "nan" } },
             { [&] { filter->SetSeeds(7, { { 1 } }); }, { "axis is 7" } },
             { [&] { filter->SetAlphas({ 0 }); }, { "Alphas holds 0" } },
             { [&] { filter->SetAlphas({ 1, 2, 3 }); }, { "Alphas has 3 values" } },
             { [&] { filter->SetOrderingToOptimal(); }, { "Priorities has 0 values", "LearnPriorities" } },
             { tooLarge, { "4 components", "GB", "stream" } } };
  }
};

template <typename TImage>
struct Projected : FilterSubject<itk::GrayCodeConvolutionImageFilter<TImage>>
{
  static constexpr unsigned Dimension = TImage::ImageDimension;

  /** Two strong projections, and a weak one that is dropped. */
  static Array
  KernelWith(double weak)
  {
    return { MakeBox(std::vector<Coordinate>(Dimension, Dimension < 4 ? 4 : 2)), [=](const Index & p, Coordinate) {
              const double volume = std::pow(Dimension < 4 ? 4 : 2, Dimension);
              return (1 + (p[0] % 2 == 0 ? 0.5 : -0.5) + (p[0] / 2 + p[1] % 2 == 1 ? weak : -weak)) / volume;
            } };
  }

  Projected()
  {
    this->filter->SetKernelImage(ToImage<Image<double, Dimension>>(KernelWith(0.1)));
    this->filter->SetNumberOfKernels(2);
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return Convolve(Replicated(input), KernelWith(0), part, input.components);
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return 1e-5;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    return Pad(part, Radius(Dimension, 2));
  }

  SettingList
  Settings() override
  {
    return { { "NumberOfKernels: 7", [this] { this->filter->SetNumberOfKernels(7); } },
             { "Tolerance: 0.25", [this] { this->filter->SetTolerance(0.25); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { this->filter->SetTolerance(-1); }, { "Tolerance is -1", "at least 0" } },
             { [this] { this->filter->SetTolerance(0.1); }, { "NumberOfKernels is 2", "one of them" } },
             { [this] { this->filter->SetKernelImage(nullptr); }, { "KernelImage", "required" } } };
  }
};

template <typename TImage, int VMetric>
struct PatternMatching : FilterSubject<itk::GrayCodePatternMatchingImageFilter<TImage>>
{
  static constexpr unsigned Dimension = TImage::ImageDimension;

  PatternMatching()
  {
    this->filter->SetMetric(static_cast<itk::GrayCodePatternMatchingImageFilterEnums::Metric>(VMetric));
    this->constantGain.reset();
    this->needsWholeImage = true;
  }

  void
  SetInput(const Box & box, const Field & field) override
  {
    PatternMatching::FilterSubject::SetInput(box, field);
    Box window;
    std::transform(box.size.begin(), box.size.end(), window.size.begin(), [](Coordinate size) {
      return std::clamp<Coordinate>(size, 1, Dimension < 4 ? 3 : 2);
    });
    Use({ window, Noise(1, 120, 5) });
  }

  void
  Use(const Array & array)
  {
    pattern = array;
    this->filter->SetPatternImage(ToImage<Image<float, Dimension>>(array));
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    const Box match{ Exhaustively(std::cref(input), Erode(input.box, pattern.box), pattern, VMetric)[0].window,
                     pattern.box.size };
    return { part, [&](const Index & position, Coordinate) { return match.Holds(position) ? 1 : 0; } };
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return 0;
  }

  [[nodiscard]] Box
  Needs(const Box &) const override
  {
    return this->domain;
  }

  /** The outlier is in no match, so it changes nothing. */
  [[nodiscard]] Box
  Window(const Index & position) const override
  {
    return { position };
  }

  SettingList
  Settings() override
  {
    const auto & filter = this->filter;
    return { { "NumberOfMatches: 4", [&] { filter->SetNumberOfMatches(4); } },
             { "Threshold: 0.5", [&] { filter->SetThreshold(0.5); } },
             { "MinimumSeparation: 3", [&] { filter->SetMinimumSeparation(3); } },
             { "UseImageSpacing: Off", [&] { filter->UseImageSpacingOff(); } },
             { "Subpixel: On", [&] { filter->SubpixelOn(); } },
             { "GenerateScoreOutput: On", [&] { filter->GenerateScoreOutputOn(); } },
             { "Metric: ",
               [&] { filter->SetMetric(static_cast<decltype(filter->GetMetric())>((VMetric + 1) % 3)); } } };
  }

  RefusalList
  Refusals() override
  {
    const auto & filter = this->filter;
    return { { [&] { Use({ MakeBox({ 500 }), Constant(1) }); }, { "PatternImage has size 500", "must fit" } },
             { [&] { Use(Row({ NAN })); }, { "PatternImage holds nan" } },
             { [&] {
                filter->SetPatternMaskImage(ToImage<Image<float, Dimension>>({ MakeBox({ 500 }), Constant(1) }));
              },
               { "PatternMaskImage has size 500", "that of PatternImage" } },
             { [&] { filter->SetPatternMaskImage(ToImage<Image<float, Dimension>>({ pattern.box, Constant(0) })); },
               { "PatternMaskImage is all zero" } },
             { [&] { filter->SetNumberOfMatches(0); }, { "NumberOfMatches is 0", "Threshold" } },
             { [&] { filter->SetThreshold(NAN); }, { "Threshold is nan" } },
             { [&] { filter->SetMinimumSeparation(-1); }, { "MinimumSeparation is -1" } },
             { [&] { filter->SetMetric(static_cast<decltype(filter->GetMetric())>(9)); }, { "Metric is 9" } },
             { [&] { filter->GetMatchScore(0); }, { "number is 0", "has the filter been updated" } } };
  }

  Array pattern = Row({ 1 });
};

/** The moving image is noise of its own, on the same grid. */
template <typename TImage, int VMetric>
struct BlockMatching : FilterSubject<itk::GrayCodeBlockMatchingImageFilter<TImage>>
{
  static constexpr unsigned Dimension = TImage::ImageDimension;
  static constexpr unsigned Side = Dimension < 4 ? 4 : 2;

  BlockMatching()
  {
    this->filter->SetMetric(static_cast<itk::GrayCodePatternMatchingImageFilterEnums::Metric>(VMetric));
    this->filter->SetMovingImage(moving->GetOutput());
    this->filter->SetBlockSize(Side);
    this->filter->SetSearchRadius(1);
    moving->field = Noise(1, 120, 9);
    this->constantGain.reset();
  }

  void
  SetInput(const Box & box, const Field & field) override
  {
    BlockMatching::FilterSubject::SetInput(box, field);
    this->Input()->UpdateOutputInformation();
    moving->information->CopyInformation(this->Input());
    moving->Modified();
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    const Field extended = [&](const Index & position, Coordinate) {
      return moving->field(this->domain.Clamp({ position }).start, 0);
    };
    return { part,
             [&, fixed = Replicated(input)](const Index & block, Coordinate row) {
               const Scored best =
                 BestOffset(extended, { Needs({ block }), fixed }, Radius(Dimension, 1), VMetric, [&](unsigned axis) {
                   return this->SpacingOf(axis);
                 });
               return this->ToPhysical(best.window)[row];
             },
             Dimension };
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return 1e-16; // the rounding of a turned displacement
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    const Box starts = Scaled(part, Side);
    return { this->domain.start + starts.start, starts.size + Radius(Dimension, Side - 1) };
  }

  [[nodiscard]] Subject::Point
  PlaceOf(const Index & position) const override
  {
    Subject::Point place = Subject::PlaceOf(Needs({ position }).start);
    std::transform(place.begin(), place.end(), place.begin(), [](double x) { return x + (Side - 1) / 2.0; });
    return place;
  }

  SettingList
  Settings() override
  {
    return { { "BlockSize: [5", [this] { this->filter->SetBlockSize(5); } },
             { "BlockStride: [3", [this] { this->filter->SetBlockStride(3); } },
             { "Subpixel: On", [this] { this->filter->SubpixelOn(); } },
             { "SearchRadius: [7", [this] { this->filter->SetSearchRadius(7); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { this->filter->SetBlockSize(0); }, { "BlockSize has size 0" } },
             { [this] { this->filter->SetSearchRadius(-1); }, { "SearchRadius is", "at most" } },
             { [this] { this->filter->SetBlockStride(-1); }, { "BlockStride is" } },
             { [this] { moving->information->SetSpacing(itk::MakeFilled<typename TImage::SpacingType>(9)); },
               { "MovingImage has along axis 0", "Resample" } },
             { [this] { this->filter->SetMovingImage(nullptr); }, { "MovingImage", "required" } } };
  }

  typename FieldSource<TImage>::Pointer moving = FieldSource<TImage>::New();
};

using Banks = testing::Types<KernelBank<Image<double, 1>>,
                             KernelBank<Image<unsigned char, 2>>,
                             KernelBank<Image<float, 3>>,
                             KernelBank<Image<int, 5>>>;
using Projections = testing::Types<Projected<Image<double, 1>>,
                                   Projected<Image<unsigned char, 2>>,
                                   Projected<Image<float, 3>>,
                                   Projected<Image<int, 5>>>;
using Patterns = testing::Types<PatternMatching<Image<double, 1>, 0>,
                                PatternMatching<Image<unsigned char, 2>, 1>,
                                PatternMatching<Image<float, 3>, 2>,
                                PatternMatching<Image<int, 5>, 0>>;
using Blocks = testing::Types<BlockMatching<Image<double, 1>, 0>,
                              BlockMatching<Image<unsigned char, 2>, 1>,
                              BlockMatching<Image<float, 3>, 2>,
                              BlockMatching<Image<int, 5>, 0>>;
} // namespace

INSTANTIATE_TYPED_TEST_SUITE_P(GrayCodeKernelBank, Contract, Banks);
INSTANTIATE_TYPED_TEST_SUITE_P(GrayCodeConvolution, Contract, Projections);
INSTANTIATE_TYPED_TEST_SUITE_P(GrayCodePatternMatching, Contract, Patterns);
INSTANTIATE_TYPED_TEST_SUITE_P(GrayCodeBlockMatching, Contract, Blocks);
} // namespace reference
