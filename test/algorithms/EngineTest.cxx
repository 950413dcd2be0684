#include "algorithms/Harness.h"
#include "Convolution/Planner.h"
#include "Core/Memory.h"
#include "Engine/Rows.h"
#include "Engine/Team.h"
#include "Engine/WeightedRowSum.h"

#include <future>
#include <thread>

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Engine);

std::vector<SampleType>
AllSampleTypes()
{
  std::vector<SampleType> types;
  for (int type = 0; type <= static_cast<int>(SampleType::LongDouble); ++type)
  {
    types.push_back(static_cast<SampleType>(type));
  }
  return types;
}

TEST_P(Engine, DispatchesToTheTargetUnderTest)
{
  if (GetParam() == HWY_AVX3 || GetParam() == HWY_AVX2)
  {
    EXPECT_EQ(VectorBytes(), GetParam() == HWY_AVX3 ? 64 : 32);
  }
  EXPECT_GE(VectorBytes(), 8);
}

template <typename T>
void
CheckStoring(const std::vector<double> & awkward)
{
  for (const SampleType type : AllSampleTypes())
  {
    for (const Coordinate components : { 1, 3 })
    {
      for (const Coordinate width : { 1, 7, 16, 41 })
      {
        const Array values(
          MakeBox({ width }),
          [&](const Index & position, Coordinate) { return AsPixel<T>(awkward[position[0] % awkward.size()]); },
          components);
        const Stored         samples(values.Mapped([](double) { return 1; }), type);
        const Array          first(values.box, std::cref(values));
        const std::vector<T> row(first.values.begin(), first.values.end());
        for (Coordinate component = 0; component < components; ++component)
        {
          RowWriter<T>(samples.GetView(), component).Write({}, width, row.data());
        }
        EXPECT_TRUE(Agree(samples.ToArray(), AsPixels(values, type))) << "type " << static_cast<int>(type);
      }
    }
  }
}

TEST_P(Engine, RoundsAndClampsIntoEveryType)
{
  const std::vector<double> awkward{ 0.5, 1.5,  2.5,     -0.5,   -1.5,    0.49,     254.6,     255.5,
                                     256, -129, 32767.5, -32769, 65535.4, 7e4,      3e9,       -3e9,
                                     5e9, 1e19, 2e19,    -1e19,  1e30,    HUGE_VAL, -HUGE_VAL, NAN };
  CheckStoring<float>(awkward);
  CheckStoring<double>(awkward);
  CheckStoring<std::int32_t>(awkward);
}

TEST_P(Engine, ConvolvesEveryPairOfTypesInEveryDimension)
{
  for (unsigned dimension = 1; dimension <= 5; ++dimension)
  {
    std::vector<Coordinate> size{ 19, 5, 2, 3, 2 };
    size.resize(dimension);
    const Array kernel(MakeBox(std::vector<Coordinate>(dimension, 2)), Noise(-2, 3));
    for (const SampleType input : AllSampleTypes())
    {
      const Array image = AsPixels({ MakeBox(size), Noise(-100, 200) }, input);
      const Array expected = Convolve(image, kernel);
      for (const SampleType output : AllSampleTypes())
      {
        const Workload workload{ input, output, image.box.size };
        const auto     planned = PlanConvolution({ ToKernel(kernel), workload, Method::Automatic });
        EXPECT_TRUE(Agree(RunPlan(*planned.plan, workload, image, image.box), AsPixels(expected, output)))
          << planned.plan->description;
      }
    }
  }
}

TEST_P(Engine, ReadsAnyBoxUnderEveryBorderRule)
{
  const Array                           image(MakeBox({ 5, 3, 2 }, { -2, 4, 1 }), Noise(0, 200), 2);
  const Stored                          samples(image, SampleType::UInt8);
  std::vector<std::pair<Border, Field>> borders{
    { { BorderRule::Zero, { 7, 9 }, {} },
      Surrounded(image, [](const Index &, Coordinate component) { return 7 + 2 * component; }) },
    { { BorderRule::Zero, {}, Noise(0, 9, 1) }, Surrounded(image, Noise(0, 9, 1)) }
  };
  for (const BorderRule rule : EveryBorder)
  {
    borders.emplace_back(Border{ rule }, Extended(image, rule));
  }
  for (const auto & [border, field] : borders)
  {
    for (const Box & box :
         { MakeBox({ 40, 11, 7 }, { -19, 0, -2 }), MakeBox({ 3 }, { -30, 5, 1 }), MakeBox({ 3 }, { 30, 5, 1 }) })
    {
      const Source            source{ samples.GetView(), image.box, border };
      const RowReader<double> reader(source, 1, box);
      Array                   read(box, Constant(-1));
      ForEachPosition(box, 1, [&](const Index & position) { reader.Read(position, &read(position)); });
      EXPECT_TRUE(Agree(
        read, { box, [&expected = field](const Index & position, Coordinate) { return expected(position, 1); } }));
    }
  }
}

TEST_P(Engine, SumsInRoundsWithTheSameBits)
{
  for (unsigned seed = 0; seed < 200; ++seed)
  {
    Dice               dice(seed);
    const Coordinate   width = Lanes(sizeof(float)) + dice(0, 200);
    const Coordinate   taps = dice(1, 40);
    const Coordinate   step = dice(1, 12);
    std::vector<float> samples((3 * step + taps) * width);
    std::generate(samples.begin(), samples.end(), [&] { return static_cast<float>(dice(-999, 999)) / 7; });
    std::vector<const float *> sources;
    for (Coordinate row = 0; row < 3 * step + taps; ++row)
    {
      sources.push_back(samples.data() + row * width);
    }
    const Coordinate count = dice(1, BandHeight);
    const auto       sum = [&](const auto & function) {
      std::vector<float> results(count * width, 1);
      RowSumJob<float>   job{ sources.data(), 0, width, count, {} };
      for (Coordinate row = 0; row < count; ++row)
      {
        job.sums[row] = { row * step, row * step + taps, samples.data(), results.data() + row * width };
      }
      function(job);
      return results;
    };
    ASSERT_EQ(sum(RowFunctionsFor<float>().sumInRounds), sum(RowFunctionsFor<float>().weightedSum)) << seed;
  }
}

TEST(Border, PixelsReadIsTheHullOfThePixelsThatAreFound)
{
  for (unsigned seed = 0; seed < 5000; ++seed)
  {
    Dice             dice(seed);
    const BorderRule rule = EveryBorder.at(seed % 5);
    const Array    places(MakeBox({ dice(1, 7) }, { dice(-3, 3) }), [](const Index & at, Coordinate) { return at[0]; });
    const Array    found(MakeBox({ dice(1, 12) }, { dice(-20, 20) }),
                         Extended(places, Repeats(rule) ? rule : BorderRule::Replicate));
    const Interval read = PixelsRead(found.box.Along(0), places.box.Along(0), rule);
    ASSERT_EQ(read.first, *std::min_element(found.values.begin(), found.values.end())) << seed;
    ASSERT_EQ(read.last, *std::max_element(found.values.begin(), found.values.end())) << seed;
  }
}

class RealThreads final : public Workers
{
public:
  [[nodiscard]] unsigned
  Count() const override
  {
    return 6;
  }

  void
  Run(unsigned count, const std::function<void()> & work) override
  {
    std::vector<std::future<void>> threads(count);
    std::generate(threads.begin(), threads.end(), [&] { return std::async(std::launch::async, work); });
    std::for_each(threads.begin(), threads.end(), [](auto & thread) { thread.get(); });
  }

  void
  Advance(double) override
  {}
};

TEST(Teams, FinishEachPartOnceBeforeTheirLeaderGoesOn)
{
  RealThreads workers;
  for (unsigned leaders = 1; leaders <= 6; ++leaders)
  {
    std::atomic<int> wholeRounds{ 0 };
    DistributeToTeams(workers, 5, leaders, [&]() -> TeamTask {
      return [&](Coordinate, Workers & team) {
        for (int round = 0; round < 50; ++round)
        {
          std::vector<int> visits(40);
          Distribute(team, 40, [&]() -> Task { return [&](Coordinate part) { ++visits[part]; }; });
          wholeRounds += visits == std::vector<int>(40, 1) ? 1 : 0;
        }
      };
    });
    EXPECT_EQ(wholeRounds, 250);
  }
}

TEST(Teams, PassOnTheFailureOfAHelper)
{
  RealThreads workers;
  const auto  start = []() -> TeamTask {
    return [leader = std::this_thread::get_id()](Coordinate, Workers & team) {
      std::atomic<bool> isHelped{ false };
      Distribute(team, 2, [&]() -> Task {
        return [&](Coordinate) {
          if (std::this_thread::get_id() != leader)
          {
            isHelped = true;
            throw std::range_error("from a helper");
          }
          while (!isHelped)
          {
            std::this_thread::yield();
          }
        };
      });
    };
  };
  EXPECT_THROW(DistributeToTeams(workers, 1, 1, start), std::range_error);
}

TEST(Tiling, DealsEachTileOnceOnAnyThreads)
{
  for (unsigned threads = 1; threads < 40; ++threads)
  {
    Array         visits(MakeBox({ 13, 7 }), Constant(0));
    SerialWorkers workers(threads);
    ForEachTile(
      visits.box,
      MakeBox({ 2, 2 }).size,
      workers,
      [] { return 0; },
      [&](int, const Box & tile, Workers &) {
        ForEachPosition(tile, 0, [&](const Index & position) { ++visits(position); });
      });
    EXPECT_TRUE(Agree(visits, { visits.box, Constant(1) })) << threads;
  }
}

TEST(Tiling, CoversEachPixelOnce)
{
  Array        visits(MakeBox({ 10, 7, 3 }, { -4, 2, 9 }), Constant(0));
  const Tiling tiling(visits.box, MakeBox({ 4, 7, 2 }).size);
  for (Coordinate number = 0; number < tiling.Count(); ++number)
  {
    ForEachPosition(tiling.Tile(number), 0, [&](const Index & position) { ++visits(position); });
  }
  EXPECT_EQ(tiling.Count(), 6);
  EXPECT_TRUE(Agree(visits, { visits.box, Constant(1) }));
}
} // namespace
} // namespace reference
