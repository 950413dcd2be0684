#pragma once

#include "Core/Kernel.h"
#include "Engine/Compose.h"
#include "reference/Convolution.h"
#include "reference/Dice.h"

#include <hwy/highway.h>

#include <deque>

namespace reference
{
/** Stands for several threads, so that plans cut the work as they would for them, but runs them in turn. */
class SerialWorkers final : public Workers
{
public:
  explicit SerialWorkers(unsigned count)
    : m_Count(count)
  {}

  [[nodiscard]] unsigned
  Count() const override
  {
    return m_Count;
  }

  void
  Run(unsigned, const std::function<void()> & work) override
  {
    work();
  }

  void
  Advance(double) override
  {}

private:
  unsigned m_Count;
};

/** An array stored as samples of some type, in a buffer that has no room to spare. */
class Stored
{
public:
  Stored(const Array & array, SampleType type)
    : m_Bytes(array.values.size() * BytesOf(type))
    , m_View(View::Dense(m_Bytes.data(), type, array.components, array.box))
  {
    WithSampleType(type, [&](auto zero) {
      using T = decltype(zero);
      std::transform(array.values.begin(), array.values.end(), reinterpret_cast<T *>(m_Bytes.data()), [](double value) {
        return static_cast<T>(value);
      });
    });
  }

  [[nodiscard]] const View &
  GetView() const
  {
    return m_View;
  }

  [[nodiscard]] Array
  ToArray() const
  {
    return WithSampleType(m_View.type, [&](auto zero) {
      const auto * samples = reinterpret_cast<const decltype(zero) *>(m_Bytes.data());
      return Array(m_View.box,
                   std::vector<double>(samples, reinterpret_cast<decltype(samples)>(m_Bytes.data() + m_Bytes.size())));
    });
  }

private:
  std::vector<std::byte> m_Bytes;
  View                   m_View;
};

inline Array
AsPixels(const Array & array, SampleType type)
{
  return WithSampleType(type, [&](auto zero) { return array.Mapped(AsPixel<decltype(zero)>); });
}

inline Kernel
ToKernel(const Array & kernel)
{
  return ConvolutionKernel(kernel.box.size, kernel.values);
}

/** Runs an operator on no more of the input than it asks for, and returns all its targets. `border` has the values of
 * a constant or a callback. */
inline std::vector<Array>
RunAll(const Operator & plan,
       const Workload & workload,
       const Array &    input,
       const Box &      part,
       unsigned         threads = 1,
       const Border &   border = {})
{
  const Stored       samples(input.Cropped(plan.InputRegions(Boxes(plan.targetCount, part), { input.box })[0]),
                             workload.input);
  std::deque<Stored> outputs;
  Targets            targets;
  while (targets.size() < plan.targetCount)
  {
    targets.push_back(outputs.emplace_back(Array(part, Constant(1), input.components), workload.output).GetView());
  }
  SerialWorkers workers(threads);
  RunInPieces(plan, { { samples.GetView(), input.box, border } }, targets, workers);
  std::vector<Array> results;
  std::transform(outputs.begin(), outputs.end(), std::back_inserter(results), std::mem_fn(&Stored::ToArray));
  return results;
}

inline Array
RunPlan(const Operator & plan,
        const Workload & workload,
        const Array &    input,
        const Box &      part,
        unsigned         threads = 1,
        const Border &   border = {})
{
  return RunAll(plan, workload, input, part, threads, border).at(0);
}

/** Runs a test on each SIMD target that is compiled in and that this processor has. */
class OnEveryTarget : public testing::TestWithParam<std::int64_t>
{
protected:
  void
  SetUp() override
  {
    hwy::SetSupportedTargetsForTest(GetParam());
  }

  void
  TearDown() override
  {
    hwy::SetSupportedTargetsForTest(0);
  }
};

#define FASTFILTERING_TEST_ON_EVERY_TARGET(suite)                                                                      \
  using suite = OnEveryTarget; /* NOLINT(bugprone-macro-parentheses): a name */                                        \
  INSTANTIATE_TEST_SUITE_P(Simd,                                                                                       \
                           suite,                                                                                      \
                           testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),                                     \
                           [](const auto & target) { return hwy::TargetName(target.param); })
} // namespace reference
