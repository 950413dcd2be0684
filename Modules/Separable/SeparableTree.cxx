#include "Separable/SeparableTree.h"
#include "Engine/AxisOrder.h"
#include "Engine/Components.h"
#include "Engine/Tiles.h"
#include "Separable/SeparableExecutor.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
bool
NeedsDouble(const AxisFilters & filters, const Workload & workload)
{
  // Rounding errors in a long sum mostly cancel. Their worst case would choose double where float is ample.
  double norm = 1;
  double roundings = 0;
  for (const std::vector<AxisFilter> & axis : filters)
  {
    for (const AxisFilter & filter : axis)
    {
      norm *= filter.Norm();
      roundings += 1 + std::sqrt(filter.Taps());
    }
  }
  return Precision(workload, norm, false).Choose(roundings) == SampleType::Double;
}

class Tree final : public UnaryOperator
{
public:
  Tree(std::vector<AxisFilters> branches, const Workload & workload)
    : UnaryOperator(workload.border)
    , m_Branches(std::move(branches))
    , m_Order(m_Branches, m_Border)
    , m_InDouble(std::any_of(m_Branches.begin(), m_Branches.end(), [&](const AxisFilters & filters) {
      return NeedsDouble(filters, workload);
    }))
  {
    m_FlushesDenormals = true;
    description = "one pass along each axis";
    targetCount = m_Branches.size();
  }

private:
  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const override
  {
    return PixelsRead(m_Order.Inputs(target, domain).front().box, domain, m_Border);
  }

  [[nodiscard]] Box
  OutputSupport(const Box & domain) const override
  {
    return m_Order.OutputSupport(domain);
  }

  [[nodiscard]] double
  Cycles(const Box & target, const Box & domain) const override
  {
    return m_Order.Predict(target, domain, m_InDouble ? sizeof(double) : sizeof(float)).work;
  }

  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    // An expansion has short rows only in its input, so an axis is thin only if it is so in the output too.
    Index size = source.domain.size;
    for (const PassOrder::AxisPass & pass : m_Order.passes)
    {
      const AxisFilter & filter = pass.nodes[0].filter;
      size[pass.axis] =
        std::max(size[pass.axis], std::min<Coordinate>(size[pass.axis], 1 << 30) * filter.Period() / filter.step);
    }
    const AxisOrder axes(size);
    const auto      run = m_InDouble ? RunTiles<double> : RunTiles<float>;
    if (!axes.IsNatural())
    {
      run({ axes.Apply(m_Branches), m_Border }, axes.Apply(source), axes.Apply(targets), workers);
    }
    else if (const std::optional<PassOrder> flat = FlattenedOrder(source, targets))
    {
      run(*flat, Flattened(source), Flattened(targets), workers);
    }
    else if (const std::optional<Split> split = SplitForManyThreads(source, targets[0], workers.Count()))
    {
      std::array<AxisFilters, 2> halves{ m_Branches[0], m_Branches[0] };
      Box                        domain = source.domain;
      for (unsigned axis = 0; axis < MaximumDimension; ++axis)
      {
        halves[axis < split->axes ? 1 : 0][axis].clear();
        domain = axis < split->axes ? domain.With(axis, split->stored.Along(axis)) : domain;
      }
      const SampleType type = m_InDouble ? SampleType::Double : SampleType::Float;
      const auto       memory = AllocateBytes(Samples(split->stored) * static_cast<double>(BytesOf(type)));
      const View       between = View::Dense(memory.get(), type, 1, split->stored);
      const double     share = Samples(split->stored) < Samples(targets[0].box) ? 0.1 : 0.9;
      PartOfJob        first(workers, share);
      PartOfJob        second(workers, 1 - share);
      run({ { halves[0] }, m_Border }, source, { between }, first);
      run({ { halves[1] }, m_Border }, { between, domain, { m_Border } }, targets, second);
    }
    else
    {
      run(m_Order, source, targets, workers);
    }
  }

  /** The reader fills all the halo of a flattened row, so that must be neither far wider than the image, nor too long
   * for the rings. */
  [[nodiscard]] std::optional<PassOrder>
  FlattenedOrder(const Source & source, const Targets & targets) const
  {
    if (!CanFlatten(source, targets))
    {
      return std::nullopt;
    }
    const PassOrder flat = m_Order.Flattened(source.view.components);
    const Box       domain = Flattened(source).domain;
    const Box       region = Flattened(targets[0]).box;
    const Box       leastTile{ region.start, Box{}.With(0, { 1, flat.WidthStep(Lanes(sizeof(float))) }).size };
    const bool      fits = flat.Inputs(region, domain).front().box.size[0] <= 3 * domain.size[0] &&
                           flat.Predict(leastTile, domain, sizeof(double)).bytes < RingBudget / 4;
    return fits ? std::optional(flat) : std::nullopt;
  }

  /** The passes along the first so many axes, and the box that they make. */
  struct Split
  {
    unsigned axes;
    Box      stored;
  };

  /** On the coarse side of a resampled volume, the tiles that many threads get would be mostly halo. So they first
   * reduce each plane, or expand each row, and store that. The bits are the same. */
  [[nodiscard]] std::optional<Split>
  SplitForManyThreads(const Source & source, const View & target, unsigned threads) const
  {
    const auto & passes = m_Order.passes;
    if (threads <= FewThreads || m_Branches.size() > 1 || target.components > 1 || passes.empty() ||
        passes.back().axis < 2)
    {
      return std::nullopt;
    }
    const auto all = [&](bool (AxisFilter::*is)() const) {
      return std::all_of(passes.begin(), passes.end(), [=](const auto & pass) { return (pass.nodes[0].filter.*is)(); });
    };
    const Box   rows = InputRegion(target.box, source.domain).With(0, target.box.Along(0));
    const Split split = all(&AxisFilter::Reduces) ? Split{ 2, rows.With(1, target.box.Along(1)) } : Split{ 1, rows };
    const bool  serves = split.axes == 2 || (all(&AxisFilter::Expands) && passes[0].axis == 0);
    return serves && Samples(split.stored) * sizeof(double) < threads * RingBudget / 8 ? std::optional(split)
                                                                                       : std::nullopt;
  }

  template <typename T>
  static void
  RunTiles(const PassOrder & order, const Source & source, const Targets & targets, Workers & workers)
  {
    const Box & region = targets[0].box;
    const auto  predict = [&](const Index & size) {
      return order.Predict(Middle(region, size), source.domain, sizeof(T));
    };
    const Index tileSize =
      ChooseTileSize(region.size, order.WidthStep(Lanes(sizeof(T))), workers.Count(), [&](const Index & size) {
        const PassOrder::Load load = predict(size);
        return load.cycles * OverBudget(load.bytes, RingBudget);
      });
    Execute(
      source, targets, tileSize, predict(tileSize).arithmetic, workers, [&] { return SeparableExecutor<T>(order); });
  }

  std::vector<AxisFilters> m_Branches;
  PassOrder                m_Order;
  bool                     m_InDouble;
};
} // namespace

OperatorPointer
SeparableTree(std::vector<AxisFilters> branches, const Workload & workload)
{
  return std::make_shared<Tree>(std::move(branches), workload);
}
} // namespace itk::fastfiltering
