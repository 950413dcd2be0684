// The build forbids the compiler to fuse multiplications and additions here, which would change the last bits.
#include "Overrides/Recursion.h"
#include "Core/Memory.h"
#include "Core/Text.h"
#include "Engine/Rows.h"
#include "Engine/Tiles.h"
#include "Engine/Transpose.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Overrides/Recursion.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

constexpr Coordinate BandLines = CacheLineBytes / sizeof(double);

/** Four rows, each with its weight. */
struct Terms
{
  template <typename D>
  [[nodiscard]] HWY_INLINE auto
  Sum(D d, Coordinate lane) const
  {
    const auto term = [&](int k) HWY_ATTR { return hn::Mul(hn::Load(d, rows[k] + lane), hn::Set(d, weights[k])); };
    return hn::Add(hn::Add(hn::Add(term(0), term(1)), term(2)), term(3));
  }

  std::array<const double *, 4> rows;
  std::array<double, 4>         weights;
};

/** Row `i` of a sweep. `input(j)` and `output(j)` are its rows, counted from the end at which it starts. The first
 * input stands for all before it, and through `border` for the outputs there. */
template <typename TInput, typename TOutput, typename TFinish>
HWY_INLINE void
Recur(const RecursionRequest &        request,
      const RecursionRequest::Sweep & sweep,
      Coordinate                      i,
      Coordinate                      delay,
      Coordinate                      lines,
      const TInput &                  input,
      const TOutput &                 output,
      const TFinish &                 finish)
{
  Terms forward{ {}, sweep.numerator };
  Terms back{ {}, request.denominator };
  for (Coordinate k = 0; k < 4; ++k)
  {
    forward.rows[k] = input(std::max<Coordinate>(i - delay - k, 0));
    back.rows[k] = k < i ? output(i - 1 - k) : input(0);
    back.weights[k] = k < i ? back.weights[k] : sweep.border[k];
  }
  const hn::ScalableTag<double> d;
  double * const                result = output(i);
  for (Coordinate lane = 0; lane < lines; lane += hn::Lanes(d))
  {
    const auto value = hn::Sub(forward.Sum(d, lane), back.Sum(d, lane));
    hn::Store(value, d, result + lane);
    finish(d, lane, value);
  }
}

/** Filters the lines of a strip, which lie side by side along the axis `across`. The scratch has a row of `pitch` lines
 * for each position: first the inputs, then the causal sums, then a ring of four anticausal ones. Lines along the first
 * axis are transposed, a band at a time, through the space after that. */
void
FilterStrip(const RecursionRequest & request,
            const View &             source,
            const View &             target,
            unsigned                 across,
            Coordinate               pitch,
            double *                 scratch)
{
  constexpr Coordinate ahead = 8;
  const Coordinate     length = target.box.size[request.axis];
  const Coordinate     lines = target.box.size[across];
  const bool           transposes = request.axis == 0;
  const auto           input = [=](Coordinate i) { return scratch + i * pitch; };
  const auto           causal = [=](Coordinate i) { return scratch + (length + i) * pitch; };
  const auto           ring = [=](Coordinate i) { return scratch + (2 * length + (i & 3)) * pitch; };
  const auto           band = [=](Coordinate line) { return scratch + (2 * length + 4) * pitch + line * length; };
  const auto           backwards = [=](Coordinate i) { return input(length - 1 - i); };
  const auto           at = [&](const View & view, Coordinate i) { return view.data + i * view.strides[request.axis]; };
  const auto           prefetch = [&](const View & view, Coordinate i) {
    if (across == 0 && i >= 0 && i < length)
    {
      Prefetch(at(view, i), lines * view.strides[0]);
    }
  };
  const auto load = LoaderFor<double>(source.type);
  const auto store = StorerFor<double>(target.type);

  for (Coordinate first = 0; transposes && first < lines; first += BandLines)
  {
    const Coordinate count = std::min(BandLines, lines - first);
    for (Coordinate line = 0; line < count; ++line)
    {
      load(source.data + (first + line) * source.strides[across], source.strides[0], length, band(line));
    }
    Transpose(band(0), length, length, count, input(0) + first, pitch);
  }
  for (Coordinate i = 0; i < length; ++i)
  {
    if (!transposes)
    {
      prefetch(source, i + ahead);
      load(at(source, i), source.strides[across], lines, input(i));
    }
    Recur(request, request.causal, i, 0, lines, input, causal, [](auto...) HWY_ATTR {});
  }
  for (Coordinate i = 0; i < length; ++i)
  {
    const Coordinate position = length - 1 - i;
    double * const   sum = causal(position);
    Recur(request, request.anticausal, i, 1, lines, backwards, ring, [sum](auto d, auto lane, auto value) HWY_ATTR {
      hn::Store(hn::Add(hn::Load(d, sum + lane), value), d, sum + lane);
    });
    if (!transposes)
    {
      prefetch(target, position - ahead);
      store(sum, lines, at(target, position), target.strides[across]);
    }
  }
  for (Coordinate first = 0; transposes && first < lines; first += BandLines)
  {
    const Coordinate count = std::min(BandLines, lines - first);
    Transpose(causal(0) + first, pitch, count, length, band(0), length);
    for (Coordinate line = 0; line < count; ++line)
    {
      store(band(line), length, target.data + (first + line) * target.strides[across], target.strides[0]);
    }
  }
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
HWY_EXPORT(FilterStrip);

namespace
{
class Recursion final : public UnaryOperator
{
public:
  explicit Recursion(const RecursionRequest & request)
    : UnaryOperator(BorderRule::Replicate)
    , m_Request(request)
  {
    description = Text("ITK's recursion along axis ", request.axis, ", on a line in each vector lane.");
  }

private:
  /** Enough to hide the latency from one row to the next. */
  static constexpr Coordinate MostLines = 64;

  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const override
  {
    return target.With(m_Request.axis, domain.Along(m_Request.axis));
  }

  /** The first other axis that fills a few vectors, or else the longest. */
  [[nodiscard]] unsigned
  Across(Index size) const
  {
    std::for_each(size.begin(), size.end(), [](Coordinate & length) { length = std::min(length, MostLines / 4); });
    size[m_Request.axis] = 0;
    return std::max_element(size.begin(), size.end()) - size.begin();
  }

  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    const Box &      region = targets[0].box;
    const unsigned   across = Across(region.size);
    const Coordinate rows = 2 * region.size[m_Request.axis] + 4;
    const Coordinate lanes = Lanes(sizeof(double));
    const Coordinate most = std::clamp(static_cast<Coordinate>(RingBudget) / (8 * rows), lanes, MostLines);
    const Coordinate pitch = RoundUp(CeilDivide(region.size[across], CeilDivide(region.size[across], most)), lanes);

    Index strip = Filled(1);
    strip[m_Request.axis] = region.size[m_Request.axis];
    strip[across] = pitch;
    const Targets inputs = ComponentsOf({ source.view });
    const Targets outputs = ComponentsOf(targets);
    ForEachTile(
      region,
      strip,
      workers,
      [&] { return Scratch<double>(rows * pitch + region.size[m_Request.axis] * CacheLineBytes / 8); },
      [&](Scratch<double> & scratch, const Box & tile, Workers &) {
        for (std::size_t i = 0; i < outputs.size(); ++i)
        {
          HWY_DYNAMIC_DISPATCH(FilterStrip)
          (m_Request, inputs[i].Cropped(tile), outputs[i].Cropped(tile), across, pitch, scratch.Data());
        }
      });
  }

  RecursionRequest m_Request;
};
} // namespace

OperatorPointer
PlanRecursion(const RecursionRequest & request)
{
  return std::make_shared<Recursion>(request);
}
} // namespace itk::fastfiltering
#endif
