#pragma once

#include "Engine/Brick.h"
#include "Engine/WeightedRowSum.h"
#include "OrientedGaussian/OrientedPlan.h"
#include "OrientedGaussian/RowDecimatedExecutor.h"
#include "Stencil/BrickSum.h"

namespace itk::fastfiltering
{
/** Computes the responses of one scale's channels on a tile. They must be taken in their order, since each
 * reads basis images that those before have left. One for each thread. */
template <typename T>
class ChannelEvaluator
{
public:
  using Bricks = std::vector<const Brick<T> *>;

  /** The basis images go into `memory`, which others may use between tiles. */
  ChannelEvaluator(const ScalePlan & scale, const Source & source, Scratch<T> & memory)
    : m_Scale(scale)
    , m_Source(source)
    , m_Memory(memory)
    , m_Images(scale.mostHeld)
  {}

  void
  Start(const Box & tile)
  {
    m_Nodes = m_Scale.basis.Nodes(tile);
    const Box        box = Dilate(m_Nodes, m_Scale.window);
    const Coordinate count = Brick<T>::CountFor(box);
    T * const        memory = m_Memory.Hold(count * static_cast<Coordinate>(m_Images.size()));
    for (std::size_t i = 0; i < m_Images.size(); ++i)
    {
      m_Images[i].Place(box, memory + i * count);
    }
    m_Decimated.Invalidate();
  }

  /** On the tile or a part of it. */
  void
  Evaluate(const Channel & channel, const Box & part, Brick<T> & response, Workers & workers)
  {
    response.Place(part);
    if (!channel.translation)
    {
      channel.convolution->Run({ m_Source }, { response.AsView() }, workers);
      return;
    }
    const Translation & translation = *channel.translation;
    Bricks              sources = Load(channel, workers);
    Brick<T> &          onNodes = m_Scale.expansion ? m_OnNodes : response;
    onNodes.Place(m_Scale.basis.Nodes(part));
    Box box = Dilate(onNodes.box, translation.window);
    if (translation.decimated)
    {
      m_Decimated.Run(translation, m_Images, onNodes);
    }
    else if (!translation.steering.empty())
    {
      m_Between[1].Place(box);
      Walk(translation.steering, { 0, 1 }, sources, m_Between[1]);
      sources = { &m_Between[1] };
    }
    for (std::size_t i = 0; i < translation.passes.size(); ++i)
    {
      const Pass & pass = translation.passes[i];
      Brick<T> &   result = i + 1 == translation.passes.size() ? onNodes : m_Between.at(i % 2);
      result.Place(box = Erode(box, pass.window));
      pass.walk ? Walk(pass.terms, *pass.walk, sources, result) : m_Sum.Run(pass.stage, sources, result, workers);
      sources = { &result };
    }
    if (m_Scale.expansion)
    {
      m_Scale.expansion->Run({ { onNodes.AsView(), onNodes.box, {} } }, { response.AsView() }, workers);
    }
    workers.Advance(0);
  }

  /** Makes the rows of the result in walks along an offset. The sources share a box, so one offset moves them all. */
  void
  Walk(const std::vector<Term> & terms, Index step, const Bricks & sources, Brick<T> & result)
  {
    const Box & box = result.box;
    m_Rows.clear();
    m_Weights.clear();
    for (const Term & term : terms)
    {
      m_Rows.push_back(sources[term.source]->At(box.start + term.offset));
      m_Weights.push_back(static_cast<T>(term.weight));
    }
    const auto   isNew = [&](const Term & term) { return Dot(term.offset - terms.back().offset + step, step) > 0; };
    const auto   count = static_cast<Coordinate>(terms.size());
    RowSumJob<T> job{
      m_Rows.data(), 0, RoundUp(box.size[0], result.lanes), 1, { { { 0, count, m_Weights.data(), nullptr } } }
    };
    job.freshSources = std::count_if(terms.begin(), terms.end(), isNew);
    step = step[1] == 0 && step[2] == 0 ? Index{ 0, 1 } : Index{ 0, step[1], step[2] };
    const Coordinate sourceStep = Dot(step, sources[0]->strides);
    const Coordinate resultStep = Dot(step, result.strides);
    job.sourcesAhead = 2 * sourceStep;
    job.resultsAhead = 2 * resultStep;
    const auto holds = [&](Coordinate y, Coordinate z) { return box.Holds(1, y) && box.Holds(2, z); };
    ForEachPosition(box, 1, [&](const Index & start) {
      if (holds(start[1] - step[1], start[2] - step[2]))
      {
        return;
      }
      job.offset = Dot(start - box.start, sources[0]->strides);
      job.sums[0].result = result.At(start);
      for (Coordinate y = start[1], z = start[2]; holds(y, z); y += step[1], z += step[2])
      {
        m_Functions.weightedSum(job);
        job.offset += sourceStep;
        job.sums[0].result += resultStep;
      }
    });
  }

private:
  Bricks
  Load(const Channel & channel, Workers & workers)
  {
    if (channel.batch)
    {
      const ScalePlan::Batch & batch = m_Scale.batches[*channel.batch];
      Targets                  targets;
      for (const std::size_t slot : batch.slots)
      {
        targets.push_back(m_Images[slot].AsView().Cropped(Dilate(m_Nodes, batch.window)));
      }
      batch.filter->Run({ m_Source }, targets, workers);
    }
    Bricks bricks;
    for (const std::size_t slot : channel.slots)
    {
      bricks.push_back(&m_Images[slot]);
    }
    return bricks;
  }

  const ScalePlan &       m_Scale;
  const Source &          m_Source;
  Scratch<T> &            m_Memory;
  Box                     m_Nodes;
  std::vector<Brick<T>>   m_Images;
  std::array<Brick<T>, 2> m_Between;
  Brick<T>                m_OnNodes;
  std::vector<const T *>  m_Rows;
  std::vector<T>          m_Weights;
  RowFunctions<T>         m_Functions = RowFunctionsFor<T>();
  BrickSum<T>             m_Sum;
  RowDecimatedExecutor<T> m_Decimated;
};
} // namespace itk::fastfiltering
