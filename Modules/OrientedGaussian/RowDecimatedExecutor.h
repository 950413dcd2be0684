#pragma once

#include "Engine/Brick.h"
#include "Engine/WeightedRowSum.h"
#include "OrientedGaussian/RowDecimatedSum.h"

namespace itk::fastfiltering
{
/** Runs the ladders of one scale on a tile. */
template <typename T>
class LadderSum
{
public:
  /** Call this when the bases have changed. */
  void
  Forget()
  {
    m_HasTransposed = false;
  }

  /** The first `count` bases hold all that `result`, which has been placed, needs. */
  void
  Run(const Ladder & ladder, const std::vector<Brick<T>> & bases, std::size_t count, Brick<T> & result)
  {
    const Box box = ladder.order.Apply(result.box);
    if (ladder.order.IsNatural())
    {
      MakeRungs(ladder, bases, box);
      MakeRows(ladder, result);
      return;
    }
    m_Transposed.resize(count);
    for (std::size_t i = 0; i < count && !m_HasTransposed; ++i)
    {
      m_Transposed[i].Place(ladder.order.Apply(bases[i].box));
      Transpose(bases[i], m_Transposed[i]);
    }
    m_HasTransposed = true;
    MakeRungs(ladder, m_Transposed, box);
    for (Coordinate y = box.start[1]; y < box.End(1); y += Side)
    {
      m_Band.Place(box.With(1, { y, std::min(y + Side, box.End(1)) - 1 }));
      MakeRows(ladder, m_Band);
      Transpose(m_Band, result);
    }
  }

private:
  static constexpr Coordinate Side = CacheLineBytes / sizeof(T); // rows that fill a cache line once transposed

  /** Terms on bricks of one box, ready for any place in them. */
  struct Sum
  {
    std::vector<const T *> sources;
    std::vector<T>         weights;

    void
    Assign(const Ladder::Terms & terms, const Brick<T> * bricks)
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
    m_Functions.blend({ sum.sources.data(),
                        source.At({ x, from }) - source.data,
                        RoundUp(result.box.size[0], result.lanes),
                        1,
                        { { { 0, terms, sum.weights.data(), result.At({ x, y }) } } } });
  }

  void
  MakeRungs(const Ladder & ladder, const std::vector<Brick<T>> & bases, const Box & box)
  {
    const Box read = Dilate(box, ladder.window);
    m_Rungs.Place(
      read.With(1, { CeilDivide(read.start[1], ladder.period), FloorDivide(read.End(1) - 1, ladder.period) }));
    m_Sharp.Place(Pad(m_Rungs.box.With(1, { 0, 0 }), { 1 }));
    m_Rung.Assign(ladder.rung, bases.data());
    m_Blur.Assign(ladder.blur, &m_Sharp);
    for (Coordinate rung = m_Rungs.box.start[1]; rung < m_Rungs.box.End(1); ++rung)
    {
      MakeRow(m_Rung, bases[0], rung * ladder.period, m_Sharp, 0);
      MakeRow(m_Blur, m_Sharp, 0, m_Rungs, rung);
    }
    m_Rows.resize(std::max(m_Rows.size(), ladder.rows.size()));
    for (std::size_t i = 0; i < ladder.rows.size(); ++i)
    {
      m_Rows[i].Assign(ladder.rows[i], &m_Rungs);
    }
  }

  void
  MakeRows(const Ladder & ladder, Brick<T> & result) const
  {
    for (Coordinate y = result.box.start[1]; y < result.box.End(1); ++y)
    {
      MakeRow(m_Rows[Modulo(y, ladder.period)], m_Rungs, FloorDivide(y, ladder.period), result, y);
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

  BlendFunctions<T>     m_Functions = BlendsFor<T>();
  std::vector<Brick<T>> m_Transposed; // bases
  bool                  m_HasTransposed = false;
  Brick<T>              m_Sharp; // one rung, before its blur
  Brick<T>              m_Rungs;
  Brick<T>              m_Band;
  Sum                   m_Rung;
  Sum                   m_Blur;
  std::vector<Sum>      m_Rows;
};
} // namespace itk::fastfiltering
