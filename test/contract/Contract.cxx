#include "contract/Contract.h"

#include "contract/Allocations.h"
#include "Core/Border.h"
#include "itkFloatingPointExceptions.h"
#include "itkMultiThreaderBase.h"
#include "reference/Convolution.h"

#include <future>

namespace reference
{
namespace
{
constexpr double Brightest = 120;

/** A box of about so many pixels, with sides of different lengths and a start that is not zero. */
Box
BoxOfAbout(double pixels, const Subject & subject)
{
  const unsigned dimension = subject.dimension;
  Box            box;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    box.size[axis] = RoundUp(std::lround(std::pow(pixels, 1.0 / dimension)) + 1 - axis % 3, subject.sizeMultiple);
    box.start[axis] = axis % 2 == 0 ? -3 : 5;
  }
  return box;
}

Array
Feed(Subject & subject, const Box & box, const Field & field = Noise(1, Brightest))
{
  subject.SetInput(box, field);
  return { box, field, subject.components };
}

/** An integer output may be half a grey level from the true value, and no more. */
testing::AssertionResult
IsAccurate(const Subject & subject, const Array & actual, const Array & expected, double peak = Brightest)
{
  const bool   rounds = subject.asOutput(0.25) == 0;
  const double low = subject.asOutput(-HUGE_VAL);
  const double high = subject.asOutput(HUGE_VAL);
  return Agree(actual,
               expected.Mapped([&](double value) { return std::clamp(value, low, high); }),
               subject.Accuracy() * peak + (rounds ? 0.5 : 0));
}

void
UseThreads(Subject & subject, unsigned threads)
{
  subject.Process().GetMultiThreader()->SetMaximumNumberOfThreads(threads);
  subject.Process().SetNumberOfWorkUnits(threads);
}

/** Sets ITK's switches for the whole process while it lives. */
struct GlobalSwitches
{
  ITK_DISALLOW_COPY_AND_MOVE(GlobalSwitches);

  GlobalSwitches(bool releases, bool traps)
  {
    itk::DataObject::SetGlobalReleaseDataFlag(releases);
    if (traps && itk::FloatingPointExceptions::HasFloatingPointExceptionsSupport())
    {
      itk::FloatingPointExceptions::Enable();
    }
  }

  ~GlobalSwitches()
  {
    itk::DataObject::SetGlobalReleaseDataFlag(false);
    if (itk::FloatingPointExceptions::GetEnabled())
    {
      itk::FloatingPointExceptions::Disable();
    }
  }
};
} // namespace

void
CheckAnySizeAndStart(Subject & subject)
{
  std::vector<Box> boxes{ Box{ {}, Filled(1) + Radius(subject.dimension, subject.sizeMultiple - 1) },
                          BoxOfAbout(3000, subject) };
  for (unsigned axis = 0; axis < subject.dimension; ++axis)
  {
    boxes.push_back(BoxOfAbout(1000, subject));
    boxes.back().size[axis] = RoundUp(1 + axis % 3, subject.sizeMultiple);
    boxes.back().start[axis] = -(Coordinate{ 1 } << 40);
  }
  for (const Box & box : boxes)
  {
    const Array input = Feed(subject, box);
    EXPECT_TRUE(IsAccurate(subject, subject.Update(), subject.Expected(input, subject.OutputRegion())));
  }
}

void
CheckHugeImage(Subject & subject)
{
  // A filter that needs its whole input cannot be given that much, so there only the indices are large.
  Box huge = BoxOfAbout(subject.needsWholeImage ? 3000 : 0x1p34, subject);
  huge.start = huge.start + Radius(subject.dimension, subject.needsWholeImage ? Coordinate{ 1 } << 34 : 0);
  subject.SetInput(huge, Noise(1, Brightest));
  const Box region = subject.OutputRegion();
  Box       corner = BoxOfAbout(30, subject);
  corner.start = region.start + region.size - corner.size;
  const Array result = subject.Update(&corner).Cropped(corner);
  const Array needed(huge.Clamp(subject.Needs(corner)), Noise(1, Brightest), subject.components);
  EXPECT_TRUE(IsAccurate(subject, result, subject.Expected(needed, corner)));
}

void
CheckPhysicalSpace(Subject & subject)
{
  Feed(subject, BoxOfAbout(1000, subject));
  ForEachPosition(
    subject.Update().box, 0, [&](const Index & position) { ASSERT_LT(subject.Misplacement(position), 1e-9); });
}

void
CheckConstant(Subject & subject)
{
  for (const double value : { 1.0, 100.0, subject.asInput(65535) })
  {
    const Array input = Feed(subject, BoxOfAbout(500, subject), Constant(value));
    const Array result = subject.Update();
    const Array expected = subject.constantGain ? result.Mapped([&](double) { return value * *subject.constantGain; })
                                                : subject.Expected(input, result.box);
    EXPECT_TRUE(IsAccurate(subject, result, expected, subject.asOutput(0.25) == 0 ? 0 : value));
  }
}

void
CheckOutliers(Subject & subject)
{
  const Box   box = BoxOfAbout(5000, subject);
  const Array input = Feed(subject, box);
  const Array expected = subject.Expected(input, subject.OutputRegion());
  const Index place = box.start + Index{ 1 };
  const bool  integers = subject.asInput(0.25) == 0;
  const auto  outside = [&](const Array & array) {
    return Array(
      array.box,
      [&](const Index & position, Coordinate component) {
        return box.Clamp(subject.Window(position)).Holds(place) ? 0 : array(position, component);
      },
      array.components);
  };
  for (const double outlier :
       integers ? std::vector{ subject.asInput(2e9) } : std::vector{ std::nan(""), HUGE_VAL, 1e20 })
  {
    Feed(subject, box, [&](const Index & position, Coordinate component) {
      return position == place ? outlier : input(position, component);
    });
    EXPECT_TRUE(IsAccurate(subject, outside(subject.Update()), outside(expected))) << outlier;
  }
}

void
CheckStreaming(const SubjectFactory & make)
{
  const auto  whole = make();
  const Box   box = BoxOfAbout(5000, *whole);
  const Array input = Feed(*whole, box);
  const Array result = whole->Update();
  const Box & region = result.box;
  const Array expected = whole->Expected(input, region);
  for (unsigned axis = 0; axis < whole->dimension; ++axis)
  {
    Box piece = region;
    piece.size[axis] = CeilDivide(region.size[axis], 5);
    for (; piece.start[axis] < region.End(axis); piece.start[axis] += piece.size[axis])
    {
      const auto subject = make();
      subject->SetInput(box, Noise(1, Brightest));
      const Box   part = Intersect(piece, region);
      const Array made = subject->Update(&part).Cropped(part);
      EXPECT_TRUE(IsAccurate(*subject, made, expected.Cropped(part)));
      EXPECT_TRUE(Agree(made, result.Cropped(part), subject->asOutput(0.25) == 0 ? 1 : 1e-5 * Brightest));
      const Box buffered = subject->BufferedInput().box;
      EXPECT_EQ(Intersect(buffered, box.Clamp(subject->Needs(part))).size, buffered.size);
    }
  }
}

void
CheckBorders(const SubjectFactory & make)
{
  for (unsigned seed = 0, cases = Cases(8); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice       dice(seed);
    const auto subject = make();
    if (!subject->SetBorder(EveryBorder.at(1 + seed % 4)))
    {
      GTEST_SKIP() << "The filter has no Border.";
    }
    const Box   box = seed / 4 % 2 == 0 ? BoxOfAbout(1500, *subject) : dice.AnyBox(subject->dimension, 60);
    const Array input = Feed(*subject, box, Noise(1, Brightest, seed));
    const Box   part = dice.PartOf(box);
    const Array piece = subject->Update(&part).Cropped(part);
    const Box   read = PixelsRead(subject->Needs(part), box, subject->border);
    EXPECT_TRUE(read.Encloses(subject->BufferedInput().box));
    const Array whole = subject->Update();
    EXPECT_TRUE(IsAccurate(*subject, whole, subject->Expected(input, box)));
    EXPECT_TRUE(Agree(piece, whole.Cropped(part), subject->asOutput(0.25) == 0 ? 1 : 1e-5 * Brightest));
  }
  const auto subject = make();
  Feed(*subject, BoxOfAbout(100, *subject));
  subject->SetBorder(static_cast<BorderRule>(5));
  EXPECT_TRUE(Refuses<itk::ExceptionObject>([&] { subject->Update(); }, { "Border is 5", "Mirror" }));
  EXPECT_FALSE(subject->HasOutputBuffer());
}

void
CheckScratch(Subject & subject)
{
  // One more copy of this image would exceed the bound, even in float.
  const Box box = BoxOfAbout(5e6, subject);
  subject.SetInput(box,
                   [](const Index & at, Coordinate) { return (at[0] * at[0] + 3 * at[1] * at[1] + at[2] + 7) & 63; });
  UseThreads(subject, 1);
  subject.OutputRegion();
  peakBytes = 0;
  subject.Process().UpdateLargestPossibleRegion();

  // The input and the outputs are held to the end, and so are in both figures.
  const bool inDouble = subject.asInput(0x1p25 + 1) == 0x1p25 + 1;
  const auto scratch = static_cast<double>(peakBytes - heldBytes);
  EXPECT_LE(scratch, subject.ScratchBytes(Samples(box) * static_cast<double>(subject.components) * (inDouble ? 8 : 4)));
}

void
CheckThreads(const SubjectFactory & make)
{
  const auto run = [&](unsigned threads) {
    const auto subject = make();
    UseThreads(*subject, threads);
    subject->SetInput(BoxOfAbout(3e5, *subject), Noise(1, Brightest));
    return subject->Update();
  };
  const Array single = run(1);
  EXPECT_TRUE(Agree(run(2), single));
  EXPECT_TRUE(Agree(run(7), single));
}

void
CheckProgress(Subject & subject)
{
  const Array input = Feed(subject, BoxOfAbout(1e6, subject));
  UseThreads(subject, 1);
  std::vector<float> reports;
  subject.Process().AddObserver(itk::ProgressEvent(),
                                [&](const itk::EventObject &) { reports.push_back(subject.Process().GetProgress()); });
  subject.Update();
  ASSERT_GE(reports.size(), 2U);
  EXPECT_TRUE(std::is_sorted(reports.begin(), reports.end()));
  EXPECT_EQ(reports.back(), 1);
  const Array buffered = subject.BufferedInput();
  EXPECT_TRUE(Agree(buffered, input.Cropped(buffered.box)));
}

void
CheckAbort(Subject & subject)
{
  const Box box = BoxOfAbout(1e6, subject);
  subject.SetInput(box, Noise(1, Brightest));
  UseThreads(subject, 1);
  const Array expected = subject.Update();

  // After a part has been made, the pipeline must not take the aborted whole for up to date.
  subject.Process().Modified();
  const Box part{ expected.box.start };
  subject.Update(&part);
  if (subject.needsWholeImage)
  {
    subject.Process().Modified();
  }
  int        reportsAfterAbort = -1;
  const auto tag = subject.Process().AddObserver(itk::ProgressEvent(), [&](const itk::EventObject &) {
    ++reportsAfterAbort;
    subject.Process().AbortGenerateDataOn();
  });
  EXPECT_THROW(subject.Update(), itk::ProcessAborted);
  EXPECT_EQ(reportsAfterAbort, 0);
  subject.Process().RemoveObserver(tag);

  UseThreads(subject, 2);
  EXPECT_TRUE(Agree(subject.Update(), expected));
}

void
CheckSettings(Subject & subject)
{
  for (const Subject::Setting & setting : subject.Settings())
  {
    const itk::ModifiedTimeType before = subject.Process().GetMTime();
    setting.apply();
    const itk::ModifiedTimeType after = subject.Process().GetMTime();
    EXPECT_GT(after, before) << setting.printed;
    setting.apply();
    EXPECT_EQ(subject.Process().GetMTime(), after) << setting.printed;

    std::ostringstream printed;
    subject.Process().Print(printed);
    EXPECT_NE(printed.str().find(setting.printed), std::string::npos) << setting.printed << " is not in\n"
                                                                      << printed.str();
  }
}

void
CheckRefusals(const SubjectFactory & make)
{
  const std::size_t count = make()->Refusals().size();
  for (std::size_t number = 0; number < count; ++number)
  {
    const auto subject = make();
    subject->SetInput(BoxOfAbout(100, *subject), Noise(1, Brightest));
    const Subject::Refusal refusal = subject->Refusals()[number];
    const auto             update = [&] {
      refusal.apply();
      subject->Update();
    };
    EXPECT_TRUE(Refuses<itk::ExceptionObject>(update, refusal.words));
    EXPECT_FALSE(subject->HasOutputBuffer()) << refusal.words.front();
  }
  const auto subject = make();
  subject->SetInput({ {}, { 0, 1, 1, 1, 1, 1, 1, 1 } }, Constant(0));
  EXPECT_TRUE(Refuses<itk::ExceptionObject>([&] { subject->Update(); }, { "Input has size 0" }));
}

void
CheckRandomCases(const SubjectFactory & make)
{
  for (unsigned seed = 0, cases = Cases(4); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice       dice(seed);
    const auto subject = make();
    subject->Vary(dice);
    UseThreads(*subject, dice(1, 5));
    Box box = dice.AnyBox(subject->dimension, 1500);
    for (unsigned axis = 0; axis < subject->dimension; ++axis)
    {
      box.size[axis] = RoundUp(box.size[axis], subject->sizeMultiple);
    }
    const Array input = Feed(*subject, box, Noise(1, Brightest, seed));
    for (Coordinate pieces = dice(1, 3); pieces > 0; --pieces)
    {
      const Box   part = pieces == 3 ? subject->OutputRegion() : dice.PartOf(subject->OutputRegion());
      const Array made = subject->Update(&part).Cropped(part);
      ASSERT_TRUE(IsAccurate(*subject, made, subject->Expected(input, part)));
      ASSERT_LT(subject->Misplacement(part.start), 1e-9);
    }
  }
}

void
CheckFiltersAtOnce(const SubjectFactory & make)
{
  const auto run = [&] {
    const auto subject = make();
    UseThreads(*subject, 2);
    subject->SetInput(BoxOfAbout(3e4, *subject), Noise(1, Brightest));
    return subject->Update();
  };
  const Array                       alone = run();
  std::array<std::future<Array>, 4> others;
  std::generate(others.begin(), others.end(), [&] { return std::async(std::launch::async, run); });
  for (std::future<Array> & other : others)
  {
    EXPECT_TRUE(Agree(other.get(), alone));
  }
}

void
CheckMemoryGrowth(Subject & subject)
{
  subject.SetInput(BoxOfAbout(100, subject), Noise(1, Brightest));
  UseThreads(subject, 1);
  const auto heldAfter = [&](unsigned updates) {
    for (; updates > 0; --updates)
    {
      subject.Process().Modified();
      subject.Update();
    }
    return heldBlocks.load();
  };
  const std::ptrdiff_t before = heldAfter(2);
  EXPECT_LE(heldAfter((subject.dimension <= 2 ? 500 : 3) * Effort()), before);
}

void
CheckFailedAllocations(Subject & subject)
{
  subject.SetInput(BoxOfAbout(4e4, subject), Noise(1, Brightest));
  UseThreads(subject, 2);
  const Array expected = subject.Update();
  int         failures = 0;
  for (std::ptrdiff_t number = 1; number < 50; number += 1 + number / 2)
  {
    for (const auto & output : subject.Process().GetOutputs())
    {
      output->ReleaseData(); // with no change that would force the next update
    }
    allocationsUntilFailure = number;
    try
    {
      subject.Process().Update();
    }
    catch (const std::exception &)
    {
      ++failures;
      subject.Process().ResetPipeline(); // ITK asks for this where a filter further up has thrown.
      EXPECT_LE(allocationsUntilFailure, 0);
    }
    allocationsUntilFailure = 0;
    ASSERT_TRUE(Agree(subject.Update(), expected)) << "after allocation " << number << " had failed";
  }
  EXPECT_GT(failures, 0);
}

void
CheckGlobalSwitches(const SubjectFactory & make)
{
  const auto run = [&](double peak, bool releases, bool traps) {
    const auto subject = make();
    UseThreads(*subject, 2);
    subject->SetInput(BoxOfAbout(2e4, *subject), peak > 0 ? Noise(1, peak) : Constant(0));
    const GlobalSwitches switches(releases, traps);
    return subject->Update();
  };
  for (const double peak : { Brightest, 0.0 })
  {
    const Array usual = run(peak, false, false);
    EXPECT_TRUE(Agree(run(peak, true, false), usual));
    EXPECT_TRUE(Agree(run(peak, false, true), usual));
  }
}
} // namespace reference
