#include "Morphology/Morphology.h"
#include "Core/Memory.h"
#include "Core/Text.h"
#include "Engine/AxisOrder.h"
#include "Engine/Rows.h"
#include "Engine/Tiles.h"
#include "Reshuffling/SharedSums.h"
#include "Stencil/StencilOperator.h"

#include <cmath>
#include <map>

namespace itk::fastfiltering
{
namespace
{
/** The parts of `region` from which no offset reaches into `domain`. */
std::vector<Box>
OutOfReach(const Box & region, const std::vector<Index> & offsets, const Box & domain)
{
  std::vector<Box> left{ region };
  for (auto offset = offsets.begin(); offset != offsets.end() && !left.empty(); ++offset)
  {
    std::vector<Box> rest;
    for (const Box & box : left)
    {
      const std::vector<Box> parts = Subtract(box, { domain.start - *offset, domain.size });
      rest.insert(rest.end(), parts.begin(), parts.end());
    }
    left = std::move(rest);
  }
  return left;
}

/** One dilation or erosion, on an image that is surrounded by a constant. */
struct Pass
{
  PlanPointer plan;
  Box         window;
  double      outside; // NaN, so that it counts for nothing, unless the user has set it or the pixels are integers

  /** Where an element that lacks its centre misses the image altogether, the result is ITK's `neutral` and not NaN.
   * The offsets are those of such an element, the nearest first. */
  std::vector<Index> offsets;
  double             neutral;

  void
  Run(Source source, const View & target, Workers & workers) const
  {
    source.border = { Border::Rule::Constant, std::vector(target.components, outside), {} };
    plan->Run(source, target, workers);
    for (const Box & box : offsets.empty() ? std::vector<Box>{} : OutOfReach(target.box, offsets, source.domain))
    {
      const std::vector<double> row(box.size[0], neutral);
      for (Coordinate component = 0; component < target.components; ++component)
      {
        const RowWriter<double> writer(target, component);
        ForEachPosition(box, 1, [&](const Index & position) { writer.Write(position, box.size[0], row.data()); });
      }
    }
  }
};

/** Flat elements pick one of the pixels, so they work in the pixels' own type. */
SampleType
ChooseType(const MorphologyRequest & request)
{
  const Workload &            workload = request.workload;
  const std::vector<double> & heights = request.element.heights;
  if (heights.empty() && workload.input == workload.output && IsLaneType(workload.input))
  {
    return workload.input;
  }
  // Integer output is rounded, so only sums that a float holds exactly may be formed in one.
  const bool integers = TraitsOf(workload.output).isInteger;
  const auto fits = [&](double height) {
    return std::abs(height) <= 0x1p14 && (!integers || 64 * height == std::trunc(64 * height));
  };
  const int  digits = std::max(TraitsOf(workload.input).digits, TraitsOf(workload.output).digits);
  const bool floats = digits <= std::numeric_limits<float>::digits && std::all_of(heights.begin(), heights.end(), fits);
  return floats ? SampleType::Float : SampleType::Double;
}

/** The value that never wins. It is ITK's for a flat element, and one that no height can lift otherwise. */
double
Neutral(const MorphologyRequest & request, Algebra algebra)
{
  const bool least = algebra == Algebra::Min;
  if (!request.element.heights.empty())
  {
    return least ? HUGE_VAL : -HUGE_VAL;
  }
  return WithSampleType(request.workload.input, [&](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    return static_cast<double>(least ? Limits::max() : Limits::lowest());
  });
}

/** With heights a dilation mirrors the element, as in the textbook. A flat one is mirrored only for the second pass of
 * an opening or closing, which must put back what the first has shifted. */
bool
Mirrors(const MorphologyRequest & request, Algebra algebra)
{
  if (!request.element.heights.empty())
  {
    return algebra == Algebra::Max;
  }
  return request.operation == (algebra == Algebra::Max ? Operation::Opening : Operation::Closing);
}

/** The members' offsets, the nearest first; none if the centre is a member. */
std::vector<Index>
OffsetsAroundHole(const Kernel & members)
{
  std::vector<Index> offsets;
  if (members.Padded(Box{}).weights[0] == 0)
  {
    members.ForEachTap([&](const Index & offset, double) { offsets.push_back(offset); });
    std::sort(offsets.begin(), offsets.end(), [](const Index & a, const Index & b) { return Dot(a, a) < Dot(b, b); });
  }
  return offsets;
}

Pass
PlanPass(const MorphologyRequest & request, Algebra algebra)
{
  // Lines are shared where their heights are equal, so each height gets a label. Label 1 is the height 0.
  const Element &               element = request.element;
  Kernel                        labels = element.members;
  std::vector<double>           heights{ 0, 0 };
  std::map<double, std::size_t> known{ { 0.0, 1 } };
  for (std::size_t i = 0; i < element.heights.size(); ++i)
  {
    const auto [entry, isNew] = known.try_emplace(element.heights[i], heights.size());
    if (isNew)
    {
      heights.push_back(algebra == Algebra::Max ? entry->first : -entry->first);
    }
    labels.weights[i] *= static_cast<double>(entry->second);
  }
  if (Mirrors(request, algebra))
  {
    labels.window = Mirror(labels.window);
    std::reverse(labels.weights.begin(), labels.weights.end());
  }

  const AxisOrder order(request.workload.size);
  StencilGraph    graph = *SharedSumsGraph(order.Apply(labels), Multiples::None);
  graph.Reweigh([&](double label) { return heights[static_cast<std::size_t>(label)]; });
  const double neutral = Neutral(request, algebra);
  const bool   hasNaNs = !request.boundary && !TraitsOf(request.workload.input).isInteger;
  return { order.Restore(
             PlanStencil(std::move(graph), order.Apply(request.workload.size), ChooseType(request), algebra)),
           labels.window,
           hasNaNs ? std::nan("") : request.boundary.value_or(neutral),
           hasNaNs ? OffsetsAroundHole(labels) : std::vector<Index>{},
           neutral };
}

class OnePass final : public Plan
{
public:
  explicit OnePass(Pass pass)
    : m_Pass(std::move(pass))
  {}

  void
  Run(const Source & source, const View & target, Workers & workers) const override
  {
    m_Pass.Run(source, target, workers);
  }

  [[nodiscard]] double
  Cost() const override
  {
    return m_Pass.plan->Cost();
  }

  [[nodiscard]] std::string
  Describe() const override
  {
    return m_Pass.plan->Describe();
  }

private:
  Pass m_Pass;
};

/** Each thread takes a tile through both passes, and holds only what lies between them. */
class TwoPasses final : public Plan
{
public:
  TwoPasses(Pass first, Pass second, SampleType type, bool safeBorder)
    : m_First(std::move(first))
    , m_Second(std::move(second))
    , m_Type(type)
    , m_SafeBorder(safeBorder)
  {}

  void
  Run(const Source & source, const View & target, Workers & workers) const override
  {
    const Coordinate pixelBytes = TraitsOf(m_Type).bytes * target.components;
    const Tiling     tiling(
      target.box, ChooseTileSize(target.box.size, VectorBytes(), workers.Count(), [&](const Index & size) {
        const Box    between = Dilate({ {}, size }, m_Second.window);
        const double cycles = Cycles(m_First, between) + Cycles(m_Second, { {}, size });
        return cycles * OverBudget(Samples(between) * static_cast<double>(pixelBytes), RingBudget / 4);
      }));
    Distribute(workers, tiling.Count(), [&]() -> Task {
      return [&, scratch = Scratch<std::byte>(0)](Coordinate number) mutable {
        const Box  tile = tiling.Tile(number);
        const Box  halo = Dilate(tile, m_Second.window);
        const Box  between = m_SafeBorder ? halo : Intersect(halo, source.domain);
        const View held =
          View::Dense(scratch.Hold(Volume(between.size) * pixelBytes), m_Type, target.components, between);
        OneWorker half(workers, Samples(tile) / Samples(target.box) / 2);
        m_First.Run(source, held, half);
        m_Second.Run({ held, between, {} }, target.Cropped(tile), half);
      };
    });
  }

  [[nodiscard]] double
  Cost() const override
  {
    return m_First.plan->Cost() + m_Second.plan->Cost();
  }

  [[nodiscard]] std::string
  Describe() const override
  {
    return "twice " + m_First.plan->Describe();
  }

private:
  /** Short rows waste part of a vector, and the halo has a share in the work. */
  static double
  Cycles(const Pass & pass, Box box)
  {
    box.size[0] += 2 * VectorBytes();
    return pass.plan->Cost() * (Samples(box) + Samples(Dilate(box, pass.window))) / 2;
  }

  Pass       m_First;
  Pass       m_Second;
  SampleType m_Type;
  bool       m_SafeBorder;
};
} // namespace

Box
ElementWindow(const Index & size, const char * name)
{
  return Mirror(ConvolutionWindow(size, name));
}

Element
BallElement(double radius, const std::vector<double> & spacing)
{
  const double reach = radius * (1 + 1e-6); // Files hold a spacing to the precision of a float.
  double       volume = 1;
  for (const double step : spacing)
  {
    volume *= 2 * std::floor(reach / std::abs(step)) + 1;
  }
  if (!(radius >= 0 && volume <= MaximumKernelVolume))
  {
    Refuse("PhysicalRadius is ",
           radius,
           "; it must be at least 0, and at the spacing ",
           ListText(spacing),
           " its ball must fit in a box of ",
           MaximumKernelVolume,
           " pixels.");
  }
  Index pixels{};
  std::transform(spacing.begin(), spacing.end(), pixels.begin(), [&](double step) {
    return static_cast<Coordinate>(reach / std::abs(step));
  });
  Element ball{ { Pad({}, pixels), {} }, {} };
  ForEachPosition(ball.members.window, 0, [&](const Index & offset) {
    double squared = 0;
    for (std::size_t axis = 0; axis < spacing.size(); ++axis)
    {
      squared += std::pow(static_cast<double>(offset[axis]) * spacing[axis], 2);
    }
    ball.members.weights.push_back(squared <= reach * reach ? 1 : 0);
  });
  return ball;
}

Element
RaisedElement(const Index & size, std::vector<double> heights, const std::optional<Element> & flat)
{
  // A flat element of even size has been padded to an odd one.
  const Box window = ElementWindow(size, "HeightImage");
  Kernel    members = flat ? flat->members.Padded(window) : Kernel{ window, std::vector(heights.size(), 1.0) };
  if (flat && (flat->members.window.size != Hull(window, Mirror(window)).size ||
               members.CountTaps() != flat->members.CountTaps()))
  {
    Refuse("HeightImage has size ",
           SizeText(size),
           "; it must have the size of the flat element, ",
           SizeText(flat->members.window.size),
           '.');
  }
  for (std::size_t i = 0; i < heights.size(); ++i)
  {
    if (!(heights[i] < HUGE_VAL))
    {
      Refuse("HeightImage holds ", heights[i], " at pixel number ", i, "; each must be finite, or minus infinity.");
    }
    if (heights[i] == -HUGE_VAL || members.weights[i] == 0)
    {
      members.weights[i] = heights[i] = 0;
    }
  }
  return { std::move(members), std::move(heights) };
}

MorphologyPlan
PlanMorphology(const MorphologyRequest & request)
{
  if (request.element.members.CountTaps() == 0)
  {
    Refuse(request.element.heights.empty() ? "Kernel" : "HeightImage",
           " leaves the structuring element with 0 pixels; it must have at least one.");
  }
  const bool dilatesFirst = request.operation == Operation::Dilate || request.operation == Operation::Closing;
  const Pass first = PlanPass(request, dilatesFirst ? Algebra::Max : Algebra::Min);
  if (request.operation == Operation::Dilate || request.operation == Operation::Erode)
  {
    return { std::make_shared<OnePass>(first), first.window };
  }
  const Pass second = PlanPass(request, dilatesFirst ? Algebra::Min : Algebra::Max);
  return { std::make_shared<TwoPasses>(first, second, ChooseType(request), request.safeBorder),
           Dilate(first.window, second.window) };
}
} // namespace itk::fastfiltering
