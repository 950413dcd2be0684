#pragma once

#include "Engine/Brick.h"
#include "Engine/Transpose.h"
#include "Engine/WeightedRowSum.h"
#include "OrientedGaussian/Translation.h"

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

  /** `result` must be placed already, and the basis images must cover all that it needs. */
  void
  Run(const Translation & translation, const std::vector<Brick<T>> & bases, Brick<T> & result)
  {
    const RowDecimatedSum & decimated = *translation.decimated;
    const Box               box = decimated.order.Apply(result.box);
    if (decimated.order.IsNatural())
    {
      MakeCoarseRows(translation, bases, box);
      MakeRows(decimated, result);
      return;
    }
    m_Transposed.resize(bases.size());
    for (std::size_t i = 0; i < bases.size() && !m_HasTransposed; ++i)
    {
      m_Transposed[i].Place(decimated.order.Apply(bases[i].box));
      Transpose(bases[i], m_Transposed[i]);
    }
    m_HasTransposed = true;
    MakeCoarseRows(translation, m_Transposed, box);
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
  MakeCoarseRows(const Translation & translation, const std::vector<Brick<T>> & bases, const Box & box)
  {
    const RowDecimatedSum & decimated = *translation.decimated;
    const auto              rowsOf = [](const Box & all, Coordinate every) {
      return all.With(1, { CeilDivide(all.start[1], every), FloorDivide(all.End(1) - 1, every) });
    };
    m_Steered.Place(rowsOf(Dilate(box, decimated.order.Apply(translation.window)), decimated.step));
    m_Steering.Assign(translation.steering, bases.data());
    for (Coordinate row = m_Steered.box.start[1]; row < m_Steered.box.End(1); ++row)
    {
      MakeRow(m_Steering, bases[0], row * decimated.step, m_Steered, row);
    }
    m_CoarseRows.Place(rowsOf(Dilate(box, decimated.window), decimated.period));
    m_Unblurred.Place(Pad(m_CoarseRows.box.With(1, { 0, 0 }), { 1 }));
    m_CoarseRow.Assign(decimated.coarseRow, &m_Steered);
    m_Blur.Assign(decimated.blur, &m_Unblurred);
    for (Coordinate coarseRow = m_CoarseRows.box.start[1]; coarseRow < m_CoarseRows.box.End(1); ++coarseRow)
    {
      MakeRow(m_CoarseRow, m_Steered, coarseRow * decimated.period / decimated.step, m_Unblurred, 0);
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
    fastfiltering::Transpose(
      from.data, from.strides[1], box.size[0], box.size[1], to.At({ box.start[1], box.start[0] }), to.strides[1]);
  }

  RowFunctions<T>       m_Functions = RowFunctionsFor<T>();
  std::vector<Brick<T>> m_Transposed; // bases
  bool                  m_HasTransposed = false;
  Brick<T>              m_Unblurred; // one coarse row, before its blur
  Brick<T>              m_CoarseRows;
  Brick<T>              m_Band;
  Brick<T>              m_Steered;
  Sum                   m_Steering;
  Sum                   m_CoarseRow;
  Sum                   m_Blur;
  std::vector<Sum>      m_Rows;
};
} // namespace itk::fastfiltering
