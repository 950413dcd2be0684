#include "Morphology/Morphology.h"

#include "Core/Text.h"
#include "Engine/AxisOrder.h"
#include "Engine/Compose.h"
#include "Engine/Rows.h"
#include "Morphology/TopHat.h"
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
class Surrounded final : public Decorator
{
public:
  /** `outside` is NaN, so that it counts for nothing, unless the user has set it or the pixels are integers. Where an
   * element that lacks its centre then misses the image altogether, the result is ITK's `neutral` and not NaN.
   * `offsets` are those of such an element, the nearest first. */
  Surrounded(OperatorPointer inner, double outside, std::vector<Index> offsets, double neutral)
    : Decorator(std::move(inner))
    , m_Outside(outside)
    , m_Offsets(std::move(offsets))
    , m_Neutral(neutral)
  {}

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes & boxes, Workers & preparing) const override
  {
    Source source = sources[0];
    source.border.constant.assign(source.view.components, m_Outside);
    return [this, domain = source.domain, fill = m_Inner->Prepare({ source }, boxes, preparing)](
             const Targets & targets, Workers & workers) {
      fill(targets, workers);
      for (const Box & box : m_Offsets.empty() ? Boxes{} : OutOfReach(targets[0].box, m_Offsets, domain))
      {
        const std::vector<double> row(box.size[0], m_Neutral);
        for (Coordinate component = 0; component < targets[0].components; ++component)
        {
          const RowWriter<double> writer(targets[0], component);
          ForEachPosition(box, 1, [&](const Index & position) { writer.Write(position, box.size[0], row.data()); });
        }
      }
    };
  }

private:
  double             m_Outside;
  std::vector<Index> m_Offsets;
  double             m_Neutral;
};

/** Flat elements pick one of the pixels, so they work in the pixels' own type. */
SampleType
ChooseType(const Workload & workload, const std::vector<double> & heights)
{
  if (heights.empty())
  {
    return ComparisonType(workload);
  }
  // Integer output is rounded, so only sums that a float holds exactly may be formed in one.
  const bool integers = TraitsOf(workload.output).isInteger;
  const auto fits = [&](double height) {
    return std::abs(height) <= 0x1p14 && (!integers || 64 * height == std::trunc(64 * height));
  };
  return std::all_of(heights.begin(), heights.end(), fits) ? ExactRealType(workload) : SampleType::Double;
}

/** The value that never wins. It is ITK's for a flat element, and one that no height can lift otherwise. */
double
Neutral(const Element & element, SampleType type, Algebra algebra)
{
  const bool least = algebra == Algebra::Min;
  if (!element.heights.empty())
  {
    return least ? HUGE_VAL : -HUGE_VAL;
  }
  return WithSampleType(type, [&](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    return static_cast<double>(least ? Limits::max() : Limits::lowest());
  });
}

/** With heights a dilation mirrors the element, as in the textbook. A flat one is mirrored only for the second pass of
 * an opening or closing, which must put back what the first has shifted. */
bool
Mirrors(const MorphologyRequest & request, const Element & element, Algebra algebra)
{
  if (!element.heights.empty())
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

OperatorPointer
PlanMinMax(const MorphologyRequest & request, const Element & element, const Workload & workload, Algebra algebra)
{
  // Lines are shared where their heights are equal, so each height gets a label. Label 1 is the height 0.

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
  if (Mirrors(request, element, algebra))
  {
    labels = Mirrored(std::move(labels));
  }

  const AxisOrder order(workload.size);
  StencilGraph    graph = *SharedSumsGraph(order.Apply(labels), Multiples::None);
  graph.Reweigh([&](double label) { return heights[static_cast<std::size_t>(label)]; });
  const Workload work{ workload.input, workload.output, order.Apply(workload.size), BorderRule::Zero, true };
  const double   neutral = Neutral(element, workload.input, algebra);
  const bool     hasNaNs = !request.boundary && !TraitsOf(workload.input).isInteger;
  return std::make_shared<Surrounded>(
    order.Restore(PlanStencil(std::move(graph), work, ChooseType(workload, element.heights), algebra)),
    hasNaNs ? std::nan("") : static_cast<double>(request.boundary.value_or(neutral)),
    hasNaNs ? OffsetsAroundHole(labels) : std::vector<Index>{},
    neutral);
}
} // namespace

OperatorPointer
PlanMorphology(const MorphologyRequest & request, const Element & element, const Workload & workload)
{
  const bool      dilatesFirst = request.operation == Operation::Dilate || request.operation == Operation::Closing;
  OperatorPointer plan = PlanMinMax(request, element, workload, dilatesFirst ? Algebra::Max : Algebra::Min);
  if (request.operation == Operation::Opening || request.operation == Operation::Closing)
  {
    // With a safe border, the second pass also reads what the first makes beyond the image.
    plan = Fuse(request.safeBorder ? plan : Crop(plan),
                PlanMinMax(request, element, workload, dilatesFirst ? Algebra::Min : Algebra::Max),
                ChooseType(workload, element.heights));
  }
  if (request.isTopHat)
  {
    plan = TopHat(plan, request.operation, ChooseType(workload, element.heights));
  }
  return WithPlanTable(plan, element.members);
}
} // namespace itk::fastfiltering
