// What Python cannot reach: other types, pipelines, and running in place. test_overrides.py covers the parameters.
#include "contract/Images.h"
#include "itkBinaryBallStructuringElement.h"
#include "itkFastFilteringFactory.h"
#include "itkStreamingImageFilter.h"
#include "itkVersion.h"
#include "itksys/SystemTools.hxx"

namespace reference
{
namespace
{
using Factory = itk::FastFilteringFactory;
using Picture = itk::Image<float, 2>;
using Recursive = itk::RecursiveGaussianImageFilter<Picture>;

const Array &
Pixels()
{
  static const Array pixels(MakeBox({ 70, 45 }, { -3, 5 }), Noise(0, 100));
  return pixels;
}

class Factories : public testing::Test
{
protected:
  void
  SetUp() override
  {
    itksys::SystemTools::PutEnv("FASTFILTERING_VERBOSE=1");
  }

  void
  TearDown() override
  {
    Factory::UnRegisterOneFactory();
  }

  /** Runs a filter with and without the factory, expects the same pixels, and returns the report. */
  template <typename TFilter, typename TSetUp>
  static std::string
  Compare(const Array & pixels, const TSetUp & setUp, double tolerance = 0, unsigned int pieces = 1)
  {
    using Input = typename TFilter::InputImageType;
    using Output = typename TFilter::OutputImageType;
    const auto run = [&] {
      const auto source = FieldSource<Input>::New();
      source->information = ToImage<Input>(pixels);
      source->field = std::cref(pixels);
      const auto filter = TFilter::New();
      filter->SetInput(source->GetOutput());
      setUp(*filter);
      const auto streamer = itk::StreamingImageFilter<Output, Output>::New();
      streamer->SetInput(filter->GetOutput());
      streamer->SetNumberOfStreamDivisions(pieces);
      streamer->Update();
      return std::pair(ToArray(*streamer->GetOutput()), source->GetOutput()->GetBufferedRegion());
    };
    Factory::UnRegisterOneFactory();
    const auto [expected, lastRequest] = run();
    Factory::RegisterOneFactory<TFilter>();
    testing::internal::CaptureStderr();
    const auto [actual, request] = run();
    EXPECT_TRUE(Agree(actual, expected, tolerance));
    EXPECT_EQ(request, lastRequest);
    return testing::internal::GetCapturedStderr();
  }
};

testing::AssertionResult
Says(const std::string & report, const char * words)
{
  return testing::AssertionResult(report.find(words) != std::string::npos) << report;
}

TEST_F(Factories, RegisteringTwiceIsUndoneOnce)
{
  const auto isOverridden = [] {
    return dynamic_cast<Override<Recursive> *>(Recursive::New().GetPointer()) != nullptr;
  };
  EXPECT_FALSE(isOverridden());
  Factory::RegisterOneFactory();
  Factory::RegisterOneFactory();
  EXPECT_TRUE(isOverridden());
  EXPECT_STREQ(Recursive::New()->GetNameOfClass(), "RecursiveGaussianImageFilter");
  Factory::UnRegisterOneFactory();
  EXPECT_FALSE(isOverridden());
}

TEST_F(Factories, TheProgramsOwnOverrideWins)
{
  struct Own : Recursive
  {
    using Self = Own;
    using Pointer = itk::SmartPointer<Self>;
    itkFactorylessNewMacro(Self);
  };
  struct OwnFactory : itk::ObjectFactoryBase
  {
    using Self = OwnFactory;
    using Pointer = itk::SmartPointer<Self>;
    itkFactorylessNewMacro(Self);

    OwnFactory()
    {
      RegisterOverride(typeid(Recursive).name(), "Own", "", true, itk::CreateObjectFunction<Own>::New());
    }
    const char *
    GetITKSourceVersion() const override
    {
      return itk::Version::GetITKSourceVersion();
    }
    const char *
    GetDescription() const override
    {
      return "";
    }
  };
  const auto own = OwnFactory::New();
  Factory::RegisterOneFactory();
  Factory::RegisterFactory(own);
  EXPECT_NE(dynamic_cast<Own *>(Recursive::New().GetPointer()), nullptr);
  own->Disable(typeid(Recursive).name());
  EXPECT_NE(dynamic_cast<Override<Recursive> *>(Recursive::New().GetPointer()), nullptr);
  Factory::UnRegisterFactory(own);
}

TEST_F(Factories, ABallOfRealsServesAsAnElement)
{
  using Ball = itk::BinaryBallStructuringElement<float, 2>;
  using Closing = itk::GrayscaleMorphologicalClosingImageFilter<Picture, Picture, Ball>;
  Ball ball;
  ball.SetRadius(itk::MakeSize(4, 2));
  ball.CreateStructuringElement();
  ball[1] = ball[ball.Size() - 2] = 0.5;
  const auto setUp = [&](Closing & filter) { filter.SetKernel(ball); };
  EXPECT_TRUE(Says(Compare<Closing>(Pixels(), setUp), "replaced"));
  EXPECT_TRUE(Says(Compare<Closing>(Pixels(), setUp, 0, 4), "needs two"));
  ball[1] = -1;
  EXPECT_TRUE(Says(Compare<Closing>(Pixels(), setUp), "negative"));
}

TEST_F(Factories, PiecesAskForWhatITKAsksFor)
{
  using Gaussian = itk::DiscreteGaussianImageFilter<Picture>;
  EXPECT_FALSE(Says(Compare<Gaussian>(Pixels(), [](Gaussian & filter) { filter.SetSigma(2); }, 1e-3, 5), "fell back"));

  itk::PeriodicBoundaryCondition<Picture> periodic;
  const auto                              wrap = [&](Gaussian & filter) {
    filter.SetSigma(1);
    filter.SetInputBoundaryCondition(&periodic);
    filter.SetRealBoundaryCondition(&periodic);
  };
  EXPECT_TRUE(Says(Compare<Gaussian>(Pixels(), wrap, 1e-3), "replaced"));
  EXPECT_FALSE(Says(Compare<Gaussian>(Pixels(), wrap, 0, 3), "replaced"));
}

TEST_F(Factories, ABoundaryConditionOfTheUsersGoesToITK)
{
  using Gaussian = itk::DiscreteGaussianImageFilter<Picture>;
  struct : itk::ConstantBoundaryCondition<Picture>
  {
  } own;
  const auto setUp = [&](Gaussian & filter) { filter.SetInputBoundaryCondition(&own); };
  EXPECT_TRUE(Says(Compare<Gaussian>(Pixels(), setUp), "not one of ITK's three"));
}

TEST_F(Factories, OneLineRegistersAnotherType)
{
  using Counts = itk::Image<int, 4>;
  using Mean = itk::MeanImageFilter<Counts, Counts>;
  const Array counts(MakeBox({ 9, 5, 4, 3 }), Noise(-2e9, 2e9));
  EXPECT_TRUE(Says(Compare<Mean>(counts, [](Mean &) {}), "replaced"));

  using MaskMean = itk::MeanImageFilter<itk::Image<bool, 2>, itk::Image<bool, 2>>;
  EXPECT_TRUE(Says(Compare<MaskMean>({ Pixels().box, Noise(0, 1) }, [](MaskMean &) {}), "to bool"));

  using Vectors = itk::RecursiveGaussianImageFilter<itk::Image<itk::Vector<float, 2>, 2>>;
  const Array vectors(Pixels().box, Noise(0, 1), 2);
  EXPECT_TRUE(Says(Compare<Vectors>(vectors, [](Vectors & filter) { filter.SetDirection(1); }, 1e-5), "replaced"));

  using Truncating = itk::DiscreteGaussianImageFilter<Picture, itk::Image<short, 2>>;
  EXPECT_TRUE(Says(Compare<Truncating>(Pixels(), [](Truncating & filter) { filter.SetSigma(1); }), "ITK truncates"));
}

TEST_F(Factories, TheRecursionRunsInPlace)
{
  const auto run = [] {
    const auto    image = ToImage<Picture>(Pixels());
    const float * buffer = image->GetBufferPointer();
    const auto    filter = Recursive::New();
    filter->SetInput(image);
    filter->InPlaceOn();
    filter->Update();
    EXPECT_EQ(filter->GetOutput()->GetBufferPointer(), buffer);
    EXPECT_EQ(image->GetBufferPointer(), nullptr);
    return ToArray(*filter->GetOutput());
  };
  const Array expected = run();
  Factory::RegisterOneFactory();
  EXPECT_TRUE(Agree(run(), expected, 1e-3));
}

TEST_F(Factories, ProgressRisesAndAnAbortIsAnswered)
{
  Factory::RegisterOneFactory();
  const auto filter = Recursive::New();
  filter->SetInput(ToImage<Picture>({ MakeBox({ 300, 900 }), Noise(0, 1) }));
  filter->SetNumberOfWorkUnits(1);
  std::vector<float> progress;
  bool               aborts = true;
  filter->AddObserver(itk::ProgressEvent(), [&](const itk::EventObject &) {
    progress.push_back(filter->GetProgress());
    filter->SetAbortGenerateData(aborts && progress.back() > 0.3);
  });
  EXPECT_THROW(filter->Update(), itk::ProcessAborted);
  aborts = false;
  progress.clear();
  filter->Update();
  EXPECT_GT(progress.size(), 5U);
  EXPECT_TRUE(std::is_sorted(progress.begin(), progress.end()));
  EXPECT_EQ(progress.back(), 1);
}
} // namespace
} // namespace reference
