#pragma once

#include "Core/Box.h"

#include <functional>
#include <vector>

namespace itk::fastfiltering
{
/** Buffer 0 is the input, and buffer s + 1 the result of stage s. */
using Buffer = std::size_t;
constexpr Buffer InputBuffer = 0;

/** weight * source[x + offset] */
struct Term
{
  Buffer source;
  Index  offset;
  double weight;
};

/** A sum of terms, formed at every pixel. */
struct Stage
{
  static constexpr std::size_t LongestChunk = 512; // in terms

  /** Terms on one source whose offsets follow one another along the second axis. */
  struct Strip
  {
    Buffer     source;
    Index      offset;
    Coordinate length;
  };

  /** Strips that are summed in registers before they join the total. Short chains keep rounding errors small. */
  struct Chunk
  {
    std::size_t strips;
    std::size_t terms;
  };

  /** The offsets at which one source is read. */
  struct Read
  {
    Buffer source;
    Box    window;
  };

  [[nodiscard]] std::vector<Term>
  Terms() const;

  std::vector<Strip>  strips;
  std::vector<double> weights; // strip by strip
  std::vector<Chunk>  chunks;
  std::vector<Read>   reads;
  bool                banded = false; // whether the rows of a band are summed together
  double              cycles = 0;     // predicted, for one vector of results with its sources in the L1 cache
};

Stage
MakeStage(std::vector<Term> terms);

/** A linear filter as a sequence of sums, each over the input and earlier sums. The last one is the output.
 *
 * Direct, separable and reshuffled convolutions all take this form. The order of additions is fixed here, so no tiling
 * changes a bit of the result. */
class StencilGraph
{
public:
  /** Every stage but the last must be read by a later one. */
  Buffer
  Add(std::vector<Term> terms);

  /** Adds a pass along one axis; `weights[i]` is at offset `first + i`. */
  Buffer
  AddAxisPass(Buffer source, unsigned axis, Coordinate first, const std::vector<double> & weights);

  /** Appends the stages of another graph, with `source` as their input and their offsets multiplied by `spread`. */
  Buffer
  Append(const StencilGraph & other, Buffer source, const Index & spread);

  void
  ReplaceLast(std::vector<Term> terms)
  {
    m_Stages.back() = MakeStage(std::move(terms));
  }

  /** Replaces each weight w by change(w). */
  void
  Reweigh(const std::function<double(double)> & change);

  [[nodiscard]] const std::vector<Stage> &
  Stages() const
  {
    return m_Stages;
  }

  [[nodiscard]] std::size_t
  CountTerms() const;

  /** For each buffer, the offsets from an output pixel at which it is needed. */
  [[nodiscard]] std::vector<Box>
  Windows() const;

  /** A bound on the rounding error, in units of one rounding of the largest possible result. */
  [[nodiscard]] double
  Roundings() const;

  /** Scales the intermediate sums by powers of two so that none exceeds the input's range. This is exact, and keeps a
   * mean of huge values from overflowing on the way. */
  void
  Balance();

private:
  std::vector<Stage> m_Stages;
};
} // namespace itk::fastfiltering
