#include "contract/Contract.h"
#include "itkFastRichardsonLucyDeconvolutionImageFilter.h"
#include "reference/RichardsonLucy.h"

namespace reference
{
namespace
{
template <typename TImage>
struct Deconvolving : FilterSubject<itk::FastRichardsonLucyDeconvolutionImageFilter<TImage>>
{
  static constexpr unsigned int Dimension = TImage::ImageDimension;

  Deconvolving()
  {
    Use(kernel);
    this->filter->SetNumberOfIterations(iterations);
  }

  void
  Use(const Array & weights)
  {
    this->filter->SetKernelImage(ToImage<itk::Image<double, Dimension>>(weights));
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return RichardsonLucy(input, kernel, iterations).Cropped(part);
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return std::is_same_v<ComponentOf<TImage>, double> ? 1e-12 : 1e-5;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    return Pad(part, Radius(Dimension, iterations * (kernel.box.size[0] - 1)));
  }

  double
  ScratchBytes(double imageBytes) override
  {
    return 16e6 + 2 * imageBytes;
  }

  SettingList
  Settings() override
  {
    auto * const deconvolution = this->filter.GetPointer();
    return { { "NumberOfIterations: 7", [=] { deconvolution->SetNumberOfIterations(7); } },
             { "Normalize: Off", [=] { deconvolution->NormalizeOff(); } },
             { "Tolerance: 0.25", [=] { deconvolution->SetTolerance(0.25); } },
             { "StopIteration: On", [=] { deconvolution->StopIterationOn(); } } };
  }

  RefusalList
  Refusals() override
  {
    return { { [this] { this->filter->SetKernelImage(nullptr); }, { "KernelImage", "required" } },
             { [this] { Use(Row({ 1, -0.5, 3 })); }, { "KernelImage holds -0.5", "must not be negative" } },
             { [this] { Use(Row({ 0, 0 })); }, { "KernelImage is 0 everywhere", "over 0" } },
             { [this] { Use(Row({ 1, NAN })); }, { "KernelImage", "nan", "finite" } },
             { [this] { this->filter->SetNumberOfIterations(100001); },
               { "NumberOfIterations is 100001", "at most 100000" } },
             { [this] { this->filter->SetTolerance(1); }, { "Tolerance is 1", "less than 1" } } };
  }

  Array    kernel{ MakeBox(std::vector<Coordinate>(Dimension, Dimension < 3 ? 5 : 3)), Noise(1, 4) };
  unsigned iterations = 2;
};

using DeconvolutionSubjects = testing::Types<Deconvolving<itk::Image<unsigned short, 2>>,
                                             Deconvolving<itk::VectorImage<double, 2>>,
                                             Deconvolving<itk::Image<float, 3>>>;

TEST(Deconvolution, AnObserverStopsItAndKeepsTheEstimate)
{
  Deconvolving<itk::Image<float, 2>> subject;
  const Array                        input(MakeBox({ 30, 20 }), Noise(1, 99));
  subject.SetInput(input.box, Noise(1, 99));
  subject.filter->SetNumberOfIterations(5);
  std::vector<unsigned int> seen;
  const auto                tag = subject.filter->AddObserver(itk::IterationEvent(), [&](const itk::EventObject &) {
    seen.push_back(subject.filter->GetIteration());
    subject.filter->SetStopIteration(seen.back() == 2);
  });
  EXPECT_TRUE(Agree(subject.Update(nullptr), RichardsonLucy(input, subject.kernel, 2), 1e-3));
  EXPECT_EQ(seen, (std::vector{ 0U, 1U, 2U }));
  EXPECT_EQ(subject.filter->GetIteration(), 2U);

  subject.filter->RemoveObserver(tag);
  subject.filter->Modified();
  EXPECT_TRUE(Agree(subject.Update(nullptr), RichardsonLucy(input, subject.kernel, 5), 1e-3));
  EXPECT_EQ(subject.filter->GetIteration(), 5U);
}
} // namespace

INSTANTIATE_TYPED_TEST_SUITE_P(FastRichardsonLucy, Contract, DeconvolutionSubjects);
} // namespace reference
