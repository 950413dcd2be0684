#include "HadamardHaar/FlowGraph.h"
#include "Engine/AxisOrder.h"
#include "Engine/Brick.h"
#include "Engine/Tiles.h"
#include "HadamardHaar/ButterflySchedule.h"

namespace itk::fastfiltering
{
namespace
{
constexpr Coordinate LargestFusedBlock = 1 << 17;

/** The actions that are fused into one traversal of the image. Any reordering comes first or last in it. */
struct Traversal
{
  Index                   block = Filled(1); // along the axes that it transforms or scales
  std::vector<FlowAction> actions;
  std::vector<unsigned>   fromSequency;
  std::vector<unsigned>   toSequency;
};

std::vector<Traversal>
Traversals(const FlowGraph & flow)
{
  std::vector<Traversal> traversals(1);
  for (const FlowAction & action : flow.actions)
  {
    // A scaling needs whole blocks too, along every axis on which its factors vary.
    const Index needed = action.kind == FlowAction::Kind::Scale
                           ? action.factors.window.size
                           : Box{}.With(action.axis, { 0, flow.transforms[action.axis].size - 1 }).size;
    const Index held = traversals.back().block;
    Index       block{};
    std::transform(held.begin(), held.end(), needed.begin(), block.begin(), [](Coordinate a, Coordinate b) {
      return std::max(a, b);
    });
    if (block != held && Volume(held) > 1 &&
        Volume(block) / block[0] * std::max<Coordinate>(block[0], 32) > LargestFusedBlock)
    {
      traversals.emplace_back();
      block = needed;
    }
    traversals.back().block = block;
    Traversal & last = traversals.back();
    if (action.kind == FlowAction::Kind::FromSequency || action.kind == FlowAction::Kind::ToSequency)
    {
      (action.kind == FlowAction::Kind::ToSequency ? last.toSequency : last.fromSequency).push_back(action.axis);
    }
    else
    {
      last.actions.push_back(action);
    }
  }
  return traversals;
}

/** The same flow on an image whose axes are taken in another order. */
FlowGraph
Reordered(const FlowGraph & flow, const AxisOrder & order)
{
  FlowGraph reordered = flow;
  for (unsigned axis = 0; axis < flow.transforms.size(); ++axis)
  {
    reordered.transforms.at(order.PlaceOf(axis)) = flow.transforms[axis];
  }
  for (FlowAction & action : reordered.actions)
  {
    action.axis = order.PlaceOf(action.axis);
    if (action.kind == FlowAction::Kind::Scale)
    {
      action.factors = order.Apply(action.factors);
    }
  }
  return reordered;
}

/** The length into which to fold the last axis, or 0. All its stages in one traversal would read the image in narrow
 * columns. But Hadamard's transform of a b samples is that of b rows of a, so the first stages can join the traversal
 * of the other axes, and the rest can take whole rows. */
Coordinate
FoldedLength(const FlowGraph & flow)
{
  constexpr Coordinate  longestUnfolded = 256;
  const auto            axis = static_cast<unsigned>(flow.transforms.size() - 1);
  const AxisTransform & transform = flow.transforms[axis];
  const Coordinate      length = LargestFusedBlock / std::max<Coordinate>(Volume(flow.Block()) / transform.size, 32);
  const auto            hinders = [&](const FlowAction & action) {
    return action.kind == FlowAction::Kind::Scale ? action.factors.window.size[axis] > 1
                                                  : action.axis == axis && action.kind != FlowAction::Kind::Forward &&
                                                      action.kind != FlowAction::Kind::Transposed;
  };
  const bool isHadamard =
    std::is_sorted(transform.permutation.begin(), transform.permutation.end()) &&
    std::count(transform.lastStages.begin(), transform.lastStages.end(), transform.stages - 1) == transform.stages;
  return axis > 0 && axis + 1 < MaximumDimension && transform.size > std::max(longestUnfolded, 2 * length) &&
             length > 1 && isHadamard && std::none_of(flow.actions.begin(), flow.actions.end(), hinders)
           ? length
           : 0;
}

/** The same stages in the same order, with a new axis after the last. */
FlowGraph
Folded(const FlowGraph & flow, Coordinate length)
{
  const auto axis = static_cast<unsigned>(flow.transforms.size() - 1);
  FlowGraph  folded{ flow.transforms, {} };
  folded.transforms[axis] = { axis, length, false, {}, {} };
  folded.transforms.push_back({ axis + 1, flow.transforms[axis].size / length, false, {}, {} });
  for (const FlowAction & action : flow.actions)
  {
    folded.actions.push_back(action);
    if (action.axis == axis && action.kind != FlowAction::Kind::Scale)
    {
      folded.actions.insert(folded.actions.end() - (action.kind == FlowAction::Kind::Forward ? 0 : 1),
                            { action.kind, axis + 1 });
    }
  }
  return folded;
}

View
Folded(View view, unsigned axis, Coordinate length)
{
  view.box.size[axis + 1] = view.box.size[axis] / length;
  view.box.size[axis] = length;
  view.strides[axis + 1] = view.strides[axis] * length;
  return view;
}

/** One thread's bricks. */
template <typename T>
class FlowTile
{
public:
  FlowTile(const FlowGraph & flow, const Traversal & traversal, const ButterflySchedule<T> & passes)
    : m_Passes(passes)
    , m_Before(Sources(flow, traversal.fromSequency, true))
    , m_After(Sources(flow, traversal.toSequency, false))
  {}

  void
  Run(const Source & source, const Box & tile, const View & target, Workers & workers)
  {
    const bool                   whole = tile.size[0] % m_Brick.lanes == 0;
    const std::optional<Rows<T>> from = whole && !m_Before ? InPlace(source.view, tile) : std::nullopt;
    const std::optional<Rows<T>> to = whole && !m_After ? InPlace(target, tile) : std::nullopt;
    if (!from || !to || m_Passes.Count() > 1)
    {
      m_Brick.Place(tile);
    }
    if (!from)
    {
      m_Brick.Read(source, 0);
      Reorder(m_Before);
    }
    const Rows<T> scratch{ m_Brick.data, m_Brick.strides, false };
    m_Passes.Run(tile.size, from.value_or(scratch), scratch, to.value_or(scratch), workers);
    if (!to)
    {
      Reorder(m_After);
      m_Brick.Write(target.Cropped(Intersect(tile, target.box)), 0);
    }
  }

private:
  /** For each axis, the source index of each index of a block. */
  using Order = std::optional<std::array<std::vector<Coordinate>, MaximumDimension>>;

  static Order
  Sources(const FlowGraph & flow, const std::vector<unsigned> & axes, bool inverse)
  {
    Order order;
    for (const unsigned axis : axes)
    {
      const AxisTransform &     transform = flow.transforms[axis];
      std::vector<Coordinate> & places = (order ? *order : order.emplace())[axis];
      places.resize(transform.size);
      for (Coordinate sequency = 0; sequency < transform.size; ++sequency)
      {
        places[inverse ? transform.IndexOf(sequency) : sequency] = inverse ? sequency : transform.IndexOf(sequency);
      }
    }
    return order;
  }

  static std::optional<Rows<T>>
  InPlace(const View & view, const Box & tile)
  {
    const std::optional<Index> strides = view.StridesAs<T>();
    if (!strides || !view.box.Encloses(tile))
    {
      return std::nullopt;
    }
    return Rows<T>{ reinterpret_cast<T *>(view.At(tile.start)), *strides, true };
  }

  void
  Reorder(const Order & order)
  {
    if (!order)
    {
      return;
    }
    const Box & box = m_Brick.box;
    m_Spare.Place(box);
    ForEachPosition(box, 1, [&](const Index & position) {
      Index from = position;
      for (unsigned axis = 1; axis < MaximumDimension; ++axis)
      {
        const std::vector<Coordinate> & places = (*order)[axis];
        const Coordinate place = (position[axis] - box.start[axis]) & (static_cast<Coordinate>(places.size()) - 1);
        from[axis] += places.empty() ? 0 : places[place] - place;
      }
      const T *                       row = m_Brick.At(from);
      T *                             result = m_Spare.At(position);
      const std::vector<Coordinate> & places = order->front();
      if (places.empty())
      {
        std::copy_n(row, box.size[0], result);
        return;
      }
      for (const T * const end = row + box.size[0]; row != end; row += places.size())
      {
        result = std::transform(places.begin(), places.end(), result, [row](Coordinate place) { return row[place]; });
      }
    });
    std::swap(m_Brick, m_Spare);
  }

  const ButterflySchedule<T> & m_Passes;
  Order                        m_Before;
  Order                        m_After;
  Brick<T>                     m_Brick;
  Brick<T>                     m_Spare;
};

/** A tile of whole blocks, grown along the first axes until it amortises the overhead of starting one. */
Index
ChooseFlowTile(Index size, const Index & region, Coordinate lanes)
{
  constexpr Coordinate wanted = 1 << 16;
  size[0] = std::max(size[0], 4 * lanes);
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    size[axis] *= std::clamp<Coordinate>(wanted / Volume(size), 1, CeilDivide(region[axis], size[axis]));
  }
  return size;
}

class FlowOperator final : public UnaryOperator
{
public:
  FlowOperator(FlowGraph flow, SampleType type)
    : UnaryOperator(BorderRule::Replicate)
    , m_Flow(std::move(flow))
    , m_Traversals(Traversals(m_Flow))
    , m_Type(type)
  {
    m_FlushesDenormals = true;
    description = "blocks of " + SizeText(m_Flow.Block());
  }

private:
  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const override
  {
    return domain.Clamp(WholeBlocks(target, domain));
  }

  [[nodiscard]] Box
  OutputSupport(const Box & domain) const override
  {
    return WholeBlocks(domain, domain);
  }

  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    const AxisOrder order(source.domain.size);
    const auto  run = m_Type == SampleType::Float ? &FlowOperator::Traverse<float> : &FlowOperator::Traverse<double>;
    const Box & box = targets[0].box;
    if (!order.IsNatural())
    {
      std::invoke(
        run, FlowOperator(Reordered(m_Flow, order), m_Type), order.Apply(source), order.Apply(targets[0]), workers);
    }
    else if (const Coordinate length = FoldedLength(m_Flow);
             length > 0 && source.domain.Encloses(box) && box.Encloses(WholeBlocks(box, source.domain)))
    {
      const auto axis = static_cast<unsigned>(m_Flow.transforms.size() - 1);
      const View pixels = Folded(source.view.Cropped(box), axis, length);
      std::invoke(run,
                  FlowOperator(Folded(m_Flow, length), m_Type),
                  Source{ pixels, pixels.box, {} },
                  Folded(targets[0], axis, length),
                  workers);
    }
    else
    {
      std::invoke(run, this, source, targets[0], workers);
    }
  }

  [[nodiscard]] Box
  WholeBlocks(Box box, const Box & domain) const
  {
    const Index block = m_Flow.Block();
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      const Coordinate origin = domain.start[axis];
      box = box.With(axis,
                     { box.start[axis] - Modulo(box.start[axis] - origin, block[axis]),
                       origin + RoundUp(box.End(axis) - origin, block[axis]) - 1 });
    }
    return box;
  }

  template <typename T>
  void
  Traverse(Source source, const View & target, Workers & workers) const
  {
    // Between traversals the blocks stay in the output, if that can hold them.
    const Box  region = WholeBlocks(target.box, source.domain);
    const bool fits = m_Traversals.size() == 1 || (target.type == SampleTypeOf<T> && target.box.size == region.size);
    const std::shared_ptr<void> memory = fits ? nullptr : AllocateBytes(Samples(region) * sizeof(T));
    const View                  between = fits ? target : View::Dense(memory.get(), SampleTypeOf<T>, 1, region);
    for (const Traversal & traversal : m_Traversals)
    {
      const View &               result = &traversal == &m_Traversals.back() ? target : between;
      const ButterflySchedule<T> passes(m_Flow, traversal.actions);
      PartOfJob                  part(workers, 1 / static_cast<double>(m_Traversals.size()));
      const auto                 make = [&] { return FlowTile<T>(m_Flow, traversal, passes); };
      ForEachTile(region,
                  ChooseFlowTile(traversal.block, region.size, Lanes(sizeof(T))),
                  part,
                  make,
                  [&](FlowTile<T> & own, const Box & tile, Workers & worker) {
                    Volume(Intersect(tile, result.box).size) > 0 ? own.Run(source, tile, result, worker) : void();
                  });
      source = { between, region, {} };
    }
  }

  FlowGraph              m_Flow;
  std::vector<Traversal> m_Traversals;
  SampleType             m_Type;
};
} // namespace

OperatorPointer
PlanFlow(FlowGraph flow, SampleType type)
{
  return std::make_shared<FlowOperator>(std::move(flow), type);
}
} // namespace itk::fastfiltering
