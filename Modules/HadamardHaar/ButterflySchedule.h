#pragma once

#include "Engine/Workers.h"
#include "HadamardHaar/Butterflies.h"
#include "HadamardHaar/FlowGraph.h"

#include <deque>

namespace itk::fastfiltering
{
/** Samples of the work type, from the first pixel of a tile on. */
template <typename T>
struct Rows
{
  T *   data;
  Index strides;
  bool  isImage; // and so not in the cache
};

/** Stages and scalings, packed into passes over a tile of whole blocks. */
template <typename T>
class ButterflySchedule
{
public:
  /** The actions must not include ToSequency or FromSequency. */
  ButterflySchedule(const FlowGraph & flow, const std::vector<FlowAction> & actions);

  /** The first pass reads `source`, the last writes `result`, and the others stay in `scratch`. Any may be the same. */
  void
  Run(const Index & size, const Rows<T> & source, const Rows<T> & scratch, const Rows<T> & result, Workers & workers)
    const;

  [[nodiscard]] std::size_t
  Count() const
  {
    return m_Passes.size();
  }

private:
  struct Table
  {
    Index          size; // along the first axis, 1 or at least a vector
    std::vector<T> values;
  };

  struct FusedStages
  {
    std::vector<Index>             bits; // each with one bit on one axis
    std::vector<BlockOperation<T>> operations;
    std::vector<const Table *>     tables;
    std::vector<std::uint8_t>      busy{}; // along `busyAxis`, for a pass whose stages leave most groups alone
    unsigned                       busyAxis = 0;
  };

  const Table *
  AddTable(const Index & size, const std::function<double(const Index &)> & value);

  void
  AddStage(const AxisTransform & transform, unsigned axis, int stage);

  /** Pads the pass's bits to HeldBits with unused bits of the block, and sets the operations' table offsets. */
  void
  Finish(FusedStages & pass, const Index & block) const;

  void
  FindBusyGroups(FusedStages & pass) const;

  static std::optional<PlainStages<T>>
  AsPlain(const FusedStages & pass);

  void
  RunPass(const FusedStages & pass, const Index & size, const Rows<T> & source, const Rows<T> & result) const;

  Coordinate               m_Lanes;
  ButterflyFunction<T>     m_Butterflies = ButterfliesFor<T>();
  std::deque<Table>        m_Tables;
  std::vector<FusedStages> m_Passes = std::vector<FusedStages>(1);
};
} // namespace itk::fastfiltering
