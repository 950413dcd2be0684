#pragma once

#include "Engine/Brick.h"
#include "Engine/WeightedRowSum.h"
#include "OrientedGaussian/RowDecimatedSum.h"

namespace itk::fastfiltering
{
/** Runs the row-decimated sums of one scale on a tile. */
template <typename T>
class RowDecimatedExecutor
{
public:
  /** Call this when the basis images have changed. */
  void
  Invalidate()
  {
    m_HasTransposed = false;
  }

  /** `result` must be placed already, and the first `count` basis images must cover all that it needs. */
  void
  Run(const RowDecimatedSum & decimated, const std::vector<Brick<T>> & bases, std::size_t count, Brick<T> & result)
  {
    const Box box = decimated.order.Apply(result.box);
    if (decimated.order.IsNatural())
    {
      MakeCoarseRows(decimated, bases, box);
      MakeRows(decimated, result);
      return;
    }
    m_Transposed.resize(count);
    for (std::size_t i = 0; i < count && !m_HasTransposed; ++i)
    {
      m_Transposed[i].Place(decimated.order.Apply(bases[i].box));
      Transpose(bases[i], m_Transposed[i]);
    }
    m_HasTransposed = true;
    MakeCoarseRows(decimated, m_Transposed, box);
    for (Coordinate y = box.start[1]; y < box.End(1); y += Side)
    {
      m_Band.Place(box.With(1, { y, std::min(y + Side, box.End(1)) - 1 }));
      MakeRows(decimated, m_Band);
      Transpose(m_Band, result);
    }
  }

private:
  static constexpr Coordinate Side = CacheLineBytes / sizeof(T); // rows that fill a cache line once transposed

  /** Terms as pointers into bricks that share a box, so that one offset moves them all. */
  struct Sum
  {
    std::vector<const T *> sources;
    std::vector<T>         weights;

    void
    Assign(const RowDecimatedSum::Terms & terms, const Brick<T> * bricks)
    {
      sources.clear();
      weights.clear();
      for (const Term & term : terms)
      {
        sources.push_back(bricks[term.source].data + Dot(term.offset, bricks->strides));
        weights.push_back(static_cast<T>(term.weight));
      }
    }
  };

  /** Fills row y of `result` with the sum on the row `from` of `source`. */
  void
  MakeRow(const Sum & sum, const Brick<T> & source, Coordinate from, Brick<T> & result, Coordinate y) const
  {
    const Coordinate x = result.box.start[0];
    const auto       terms = static_cast<Coordinate>(sum.weights.size());
    m_Functions.weightedSum({ sum.sources.data(),
                              source.At({ x, from }) - source.data,
                              RoundUp(result.box.size[0], result.lanes),
                              1,
                              { { { 0, terms, sum.weights.data(), result.At({ x, y }) } } } });
  }

  void
  MakeCoarseRows(const RowDecimatedSum & decimated, const std::vector<Brick<T>> & bases, const Box & box)
  {
    const Box read = Dilate(box, decimated.window);
    m_CoarseRows.Place(
      read.With(1, { CeilDivide(read.start[1], decimated.period), FloorDivide(read.End(1) - 1, decimated.period) }));
    m_Unblurred.Place(Pad(m_CoarseRows.box.With(1, { 0, 0 }), { 1 }));
    m_CoarseRow.Assign(decimated.coarseRow, bases.data());
    m_Blur.Assign(decimated.blur, &m_Unblurred);
    for (Coordinate coarseRow = m_CoarseRows.box.start[1]; coarseRow < m_CoarseRows.box.End(1); ++coarseRow)
    {
      MakeRow(m_CoarseRow, bases[0], coarseRow * decimated.period, m_Unblurred, 0);
      MakeRow(m_Blur, m_Unblurred, 0, m_CoarseRows, coarseRow);
    }
    m_Rows.resize(std::max(m_Rows.size(), decimated.rows.size()));
    for (std::size_t i = 0; i < decimated.rows.size(); ++i)
    {
      m_Rows[i].Assign(decimated.rows[i], &m_CoarseRows);
    }
  }

  void
  MakeRows(const RowDecimatedSum & decimated, Brick<T> & result) const
  {
    for (Coordinate y = result.box.start[1]; y < result.box.End(1); ++y)
    {
      MakeRow(m_Rows[Modulo(y, decimated.period)], m_CoarseRows, FloorDivide(y, decimated.period), result, y);
    }
  }

  /** All of `from`, into its place in `to`. */
  void
  Transpose(const Brick<T> & from, Brick<T> & to) const
  {
    const Box & box = from.box;
    m_Functions.transpose(
      from.data, from.strides[1], box.size[0], box.size[1], to.At({ box.start[1], box.start[0] }), to.strides[1]);
  }

  RowFunctions<T>       m_Functions = RowFunctionsFor<T>();
  std::vector<Brick<T>> m_Transposed; // bases
  bool                  m_HasTransposed = false;
  Brick<T>              m_Unblurred; // one coarse row, before its blur
  Brick<T>              m_CoarseRows;
  Brick<T>              m_Band;
  Sum                   m_CoarseRow;
  Sum                   m_Blur;
  std::vector<Sum>      m_Rows;
};
} // namespace itk::fastfiltering
