#include "Stencil/StencilGraph.h"
#include "Core/Costs.h"

#include <algorithm>
#include <cmath>

namespace itk::fastfiltering
{
namespace
{
constexpr Coordinate LongestStrip = 64;

/** Sorts by source, then by offset with the second axis last, so that the terms of a strip become adjacent. */
bool
Precedes(const Term & a, const Term & b)
{
  if (a.source != b.source)
  {
    return a.source < b.source;
  }
  for (const unsigned axis : { 7U, 6U, 5U, 4U, 3U, 2U, 0U, 1U })
  {
    if (a.offset[axis] != b.offset[axis])
    {
      return a.offset[axis] < b.offset[axis];
    }
  }
  return false;
}
static_assert(MaximumDimension == 8, "Precedes lists the axes");

void
AppendTerm(Stage & stage, const Term & term)
{
  stage.weights.push_back(term.weight);
  if (!stage.strips.empty())
  {
    Stage::Strip & last = stage.strips.back();
    if (last.source == term.source && last.length < LongestStrip &&
        last.offset + Index{ 0, last.length } == term.offset)
    {
      ++last.length;
      return;
    }
  }
  stage.strips.push_back({ term.source, term.offset, 1 });
}

void
GroupStrips(Stage & stage)
{
  // Chunks of sqrt(n) terms give the least error.
  const double chunkTerms = std::clamp<double>(std::sqrt(stage.weights.size()), LongestStrip, Stage::LongestChunk);
  stage.chunks.push_back({ 0, 0 });
  for (const Stage::Strip & strip : stage.strips)
  {
    if (static_cast<double>(stage.chunks.back().terms + strip.length) > chunkTerms)
    {
      stage.chunks.push_back({ 0, 0 });
    }
    ++stage.chunks.back().strips;
    stage.chunks.back().terms += strip.length;

    Box window{ strip.offset };
    window.size[1] = strip.length;
    if (stage.reads.empty() || stage.reads.back().source != strip.source)
    {
      stage.reads.push_back({ strip.source, window });
    }
    stage.reads.back().window = Hull(stage.reads.back().window, window);
  }
}

/** Sets the stage's cycles, and chooses between summing row by row and a band of rows at a time. */
void
PredictCycles(Stage & stage)
{

  double byRow = 0;
  double byBand = 0;
  for (const Stage::Strip & strip : stage.strips)
  {
    const auto   length = static_cast<double>(strip.length);
    const double load = strip.offset[0] == 0 ? cost::AlignedTerm : cost::UnalignedTerm;
    byRow += length * load;
    byBand += strip.length < BandHeight - 1 ? length * (load + cost::ShortStripTerm)
                                            : cost::BandedTerm * length + cost::BandedStrip;
  }
  stage.banded = byBand < byRow;
  stage.cycles = std::min(byRow, byBand) + cost::StoreChunk * static_cast<double>(stage.chunks.size());
}

/** Calls `visit(source, weight, endsChunk)` for the terms of a stage, in the order in which they are added. */
template <typename TStage, typename TVisitor>
void
ForEachTerm(TStage & stage, const TVisitor & visit)
{
  auto strip = stage.strips.begin();
  auto weight = stage.weights.begin();
  for (const Stage::Chunk & chunk : stage.chunks)
  {
    std::size_t left = chunk.terms;
    for (; left > 0; ++strip)
    {
      for (Coordinate i = 0; i < strip->length; ++i)
      {
        visit(strip->source, *weight++, --left == 0);
      }
    }
  }
}
} // namespace

Stage
MakeStage(std::vector<Term> terms)
{
  std::sort(terms.begin(), terms.end(), Precedes);
  Stage stage;
  for (const Term & term : terms)
  {
    AppendTerm(stage, term);
  }
  GroupStrips(stage);
  PredictCycles(stage);
  return stage;
}

std::vector<Term>
Stage::Terms() const
{
  std::vector<Term> terms;
  terms.reserve(weights.size());
  for (const Strip & strip : strips)
  {
    for (Coordinate i = 0; i < strip.length; ++i)
    {
      terms.push_back({ strip.source, strip.offset + Index{ 0, i }, weights[terms.size()] });
    }
  }
  return terms;
}

Buffer
StencilGraph::Add(std::vector<Term> terms)
{
  m_Stages.push_back(MakeStage(std::move(terms)));
  return m_Stages.size();
}

Buffer
StencilGraph::AddAxisPass(Buffer source, unsigned axis, Coordinate first, const std::vector<double> & weights)
{
  std::vector<Term> terms;
  Index             offset{};
  offset[axis] = first;
  for (const double weight : weights)
  {
    if (weight != 0)
    {
      terms.push_back({ source, offset, weight });
    }
    ++offset[axis];
  }
  return Add(std::move(terms));
}

Buffer
StencilGraph::Append(const StencilGraph & other, Buffer source, const Index & spread)
{
  const std::size_t before = m_Stages.size();
  for (const Stage & stage : other.m_Stages)
  {
    std::vector<Term> terms = stage.Terms();
    for (Term & term : terms)
    {
      term.source = term.source == InputBuffer ? source : term.source + before;
      term.offset = term.offset * spread;
    }
    Add(std::move(terms));
  }
  return m_Stages.size();
}

void
StencilGraph::Reweigh(const std::function<double(double)> & change)
{
  for (Stage & stage : m_Stages)
  {
    std::transform(stage.weights.begin(), stage.weights.end(), stage.weights.begin(), change);
  }
}

std::size_t
StencilGraph::CountTerms() const
{
  std::size_t count = 0;
  for (const Stage & stage : m_Stages)
  {
    count += stage.weights.size();
  }
  return count;
}

std::vector<Box>
StencilGraph::Windows() const
{
  std::vector<Box>  windows(m_Stages.size() + 1);
  std::vector<bool> isRead(windows.size());
  for (Buffer buffer = m_Stages.size(); buffer > InputBuffer; --buffer)
  {
    for (const Stage::Read & read : m_Stages[buffer - 1].reads)
    {
      const Box window = Dilate(windows[buffer], read.window);
      windows[read.source] = isRead[read.source] ? Hull(windows[read.source], window) : window;
      isRead[read.source] = true;
    }
  }
  return windows;
}

double
StencilGraph::Roundings() const
{
  // To first order, each addition errs by one rounding of its partial sum.
  std::vector<double> gains{ 1 };
  std::vector<double> errors{ 0 };
  for (const Stage & stage : m_Stages)
  {
    double total = 0;
    double partial = 0;
    double error = 0;
    ForEachTerm(stage, [&](Buffer source, double weight, bool endsChunk) {
      const double size = std::abs(weight) * gains[source];
      partial += size;
      error += std::abs(weight) * errors[source] + 2 * size + partial; // The weight and the product round too.
      if (endsChunk)
      {
        total += partial;
        error += total;
        partial = 0;
      }
    });
    gains.push_back(total);
    errors.push_back(error);
  }
  return gains.back() > 0 ? errors.back() / gains.back() : 0;
}

void
StencilGraph::Balance()
{
  std::vector<double> gains{ 1 };
  std::vector<int>    exponents{ 0 }; // what each buffer was divided by
  for (Stage & stage : m_Stages)
  {
    double gain = 0;
    ForEachTerm(stage, [&](Buffer source, double weight, bool) { gain += std::abs(weight) * gains[source]; });
    int exponent = 0;
    if (&stage != &m_Stages.back())
    {
      std::frexp(gain, &exponent);
    }
    ForEachTerm(
      stage, [&](Buffer source, double & weight, bool) { weight = std::ldexp(weight, exponents[source] - exponent); });
    gains.push_back(gain);
    exponents.push_back(exponent);
  }
}
} // namespace itk::fastfiltering
