#include "HadamardHaar/ButterflySchedule.h"
#include "Core/Memory.h"

namespace itk::fastfiltering
{
namespace
{
/** The position of a register's vector, relative to the first of its group. */
Index
PlaceOf(const std::vector<Index> & bits, std::size_t number)
{
  Index place{};
  for (std::size_t i = 0; i < bits.size(); ++i)
  {
    place = (number >> i) % 2 == 1 ? place + bits[i] : place;
  }
  return place;
}

/** The offset of a position in a table that repeats along every axis. */
Coordinate
OffsetIn(const Index & size, const Index & position)
{
  Coordinate offset = 0;
  for (unsigned axis = MaximumDimension; axis-- > 0;)
  {
    offset = offset * size[axis] + (position[axis] & (size[axis] - 1));
  }
  return offset;
}
} // namespace

template <typename T>
ButterflySchedule<T>::ButterflySchedule(const FlowGraph & flow, const std::vector<FlowAction> & actions)
  : m_Lanes(Lanes(sizeof(T)))
{
  Index block = Filled(1);
  for (const FlowAction & action : actions)
  {
    if (action.kind == FlowAction::Kind::Scale)
    {
      m_Passes.back().operations.push_back({ BlockOperation<T>::Kind::Scale, 0, nullptr, 0, {} });
      m_Passes.back().tables.push_back(
        AddTable(action.factors.window.size, [&](const Index & position) { return action.factors.At(position); }));
      continue;
    }
    const AxisTransform & transform = flow.transforms[action.axis];
    block[action.axis] = transform.size;
    for (int i = 0; i < transform.stages; ++i)
    {
      AddStage(transform, action.axis, action.kind == FlowAction::Kind::Forward ? i : transform.stages - 1 - i);
    }
  }
  for (FusedStages & pass : m_Passes)
  {
    Finish(pass, block);
    FindBusyGroups(pass);
  }
}

template <typename T>
auto
ButterflySchedule<T>::AddTable(const Index & size, const std::function<double(const Index &)> & value) -> const Table *
{
  Table & table = m_Tables.emplace_back(Table{ size, {} });
  table.size[0] = size[0] > 1 ? std::max(size[0], m_Lanes) : 1;
  ForEachPosition({ {}, table.size }, 0, [&](Index position) {
    position[0] %= size[0];
    table.values.push_back(static_cast<T>(value(position)));
  });
  return &table;
}

template <typename T>
void
ButterflySchedule<T>::AddStage(const AxisTransform & transform, unsigned axis, int stage)
{
  Index bit{};
  Index size = Filled(1);
  bit[axis] = Coordinate{ 1 } << transform.permutation[stage];
  size[axis] = transform.size;
  BlockOperation<T> operation{
    BlockOperation<T>::Kind::AcrossLanes, static_cast<unsigned>(transform.permutation[stage]), nullptr, 0, {}
  };
  if (axis > 0 || bit[0] >= m_Lanes)
  {
    const auto find = [&] {
      return std::find(m_Passes.back().bits.begin(), m_Passes.back().bits.end(), bit) - m_Passes.back().bits.begin();
    };
    if (find() == HeldBits)
    {
      m_Passes.emplace_back();
    }
    operation = { BlockOperation<T>::Kind::AcrossRegisters, static_cast<unsigned>(find()), nullptr, 0, {} };
    m_Passes.back().bits.resize(std::max<std::size_t>(m_Passes.back().bits.size(), operation.bit + 1), bit);
  }
  const bool everywhere =
    std::all_of(transform.lastStages.begin(), transform.lastStages.end(), [=](int last) { return last >= stage; });
  m_Passes.back().operations.push_back(operation);
  m_Passes.back().tables.push_back(everywhere ? nullptr : AddTable(size, [&](const Index & position) {
    return transform.TakesPart(position[axis], stage) ? 1 : 0;
  }));
}

template <typename T>
void
ButterflySchedule<T>::Finish(FusedStages & pass, const Index & block) const
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    Index bit{};
    for (bit[axis] = axis == 0 ? m_Lanes : 1; bit[axis] < block[axis] && pass.bits.size() < HeldBits; bit[axis] *= 2)
    {
      if (std::find(pass.bits.begin(), pass.bits.end(), bit) == pass.bits.end())
      {
        pass.bits.push_back(bit);
      }
    }
  }
  for (std::size_t i = 0; i < pass.operations.size(); ++i)
  {
    for (std::size_t number = 0; number < Registers && pass.tables[i]; ++number)
    {
      pass.operations[i].wrap = pass.tables[i]->size[0] - 1;
      pass.operations[i].offsets[number] = OffsetIn(pass.tables[i]->size, PlaceOf(pass.bits, number));
    }
  }
}

template <typename T>
void
ButterflySchedule<T>::FindBusyGroups(FusedStages & pass) const
{
  // Skipping idle groups keeps the cost per pixel of Haar's transform from growing with the block size.
  for (std::size_t i = 0; i < pass.operations.size(); ++i)
  {
    if (!pass.tables[i] || pass.operations[i].kind == BlockOperation<T>::Kind::Scale ||
        pass.tables[i]->size != pass.tables[0]->size)
    {
      return;
    }
  }
  if (pass.operations.empty())
  {
    return;
  }
  const Index & size = pass.tables[0]->size;
  pass.busyAxis = static_cast<unsigned>(std::max_element(size.begin(), size.end()) - size.begin());
  pass.busy.resize(size[pass.busyAxis]);
  const Coordinate within = PlaceOf(pass.bits, Registers - 1)[pass.busyAxis] | (pass.busyAxis == 0 ? m_Lanes - 1 : 0);
  for (const Table * table : pass.tables)
  {
    for (Coordinate i = 0; i < size[pass.busyAxis]; ++i)
    {
      pass.busy[i & ~within] |= table->values[i] != 0 ? 1 : 0;
    }
  }
}

template <typename T>
std::optional<PlainStages<T>>
ButterflySchedule<T>::AsPlain(const FusedStages & pass)
{
  using Kind = typename BlockOperation<T>::Kind;
  std::size_t next = 0;
  const auto  count = [&](Kind kind, unsigned most) {
    unsigned bit = 0;
    for (; bit < most && next < pass.operations.size(); ++bit, ++next)
    {
      if (pass.operations[next].kind != kind || pass.operations[next].bit != bit || pass.tables[next])
      {
        break;
      }
    }
    return bit;
  };
  PlainStages<T> plain{ count(Kind::AcrossLanes, PlainStages<T>::MostAcrossLanes),
                        count(Kind::AcrossRegisters, HeldBits) };
  if (next < pass.operations.size() && pass.operations[next].kind == Kind::Scale &&
      pass.tables[next]->values.size() == 1)
  {
    plain.factor = pass.tables[next++]->values[0];
  }
  return next == pass.operations.size() ? std::optional(plain) : std::nullopt;
}

template <typename T>
void
ButterflySchedule<T>::RunPass(const FusedStages & pass,
                              const Index &       size,
                              const Rows<T> &     source,
                              const Rows<T> &     result) const
{
  std::vector<BlockOperation<T>> operations = pass.operations;
  const Index                    held = PlaceOf(pass.bits, Registers - 1);
  const bool                     skips = !pass.busy.empty() && source.data == result.data;
  ButterflyJob<T> job{ nullptr, nullptr, {}, {}, size[0], held[0], operations, nullptr, 0, 0, 0, AsPlain(pass) };
  for (std::size_t number = 0; number < Registers; ++number)
  {
    job.sourceOffsets[number] = Dot(PlaceOf(pass.bits, number), source.strides);
    job.resultOffsets[number] = Dot(PlaceOf(pass.bits, number), result.strides);
  }
  if (skips && pass.busyAxis == 0)
  {
    job.busy = pass.busy.data();
    job.busyWrap = static_cast<Coordinate>(pass.busy.size()) - 1;
  }
  // Long rows are fetched a little ahead, and short ones some rows ahead.
  const auto ahead = [&](const Rows<T> & rows) { return size[0] > 16 * m_Lanes ? 8 * m_Lanes : 16 * rows.strides[1]; };
  job.sourceAhead = source.isImage ? ahead(source) : 0;
  job.resultAhead = result.isImage && result.data != source.data ? ahead(result) : 0;

  Index      row{};
  const auto next = [&] {
    for (unsigned axis = 1; axis < MaximumDimension; ++axis)
    {
      if (row[axis] = ((row[axis] | held[axis]) + 1) & ~held[axis]; row[axis] < size[axis])
      {
        return true;
      }
      row[axis] = 0;
    }
    return false;
  };
  do
  {
    if (skips && pass.busyAxis > 0 && pass.busy[row[pass.busyAxis] & (pass.busy.size() - 1)] == 0)
    {
      continue;
    }
    for (std::size_t i = 0; i < operations.size(); ++i)
    {
      operations[i].table =
        pass.tables[i] ? pass.tables[i]->values.data() + OffsetIn(pass.tables[i]->size, row) : nullptr;
    }
    job.source = source.data + Dot(row, source.strides);
    job.result = result.data + Dot(row, result.strides);
    m_Butterflies(job);
  } while (next());
}

template <typename T>
void
ButterflySchedule<T>::Run(const Index &   size,
                          const Rows<T> & source,
                          const Rows<T> & scratch,
                          const Rows<T> & result,
                          Workers &       workers) const
{
  for (const FusedStages & pass : m_Passes)
  {
    RunPass(pass, size, &pass == &m_Passes.front() ? source : scratch, &pass == &m_Passes.back() ? result : scratch);
    workers.Advance(0);
  }
}

template class ButterflySchedule<float>;
template class ButterflySchedule<double>;
} // namespace itk::fastfiltering
