#pragma once

#include "Engine/Brick.h"
#include "Engine/WeightedRowSum.h"
#include "OrientedGaussian/OrientedPlan.h"
#include "OrientedGaussian/RowDecimatedExecutor.h"
#include "Stencil/BrickSum.h"

namespace itk::fastfiltering
{
/** Computes the basis images of one tile and scale, and each channel's response from them. One for each thread. */
template <typename T>
class ChannelEvaluator
{
public:
  void
  Load(const ScalePlan & scale, const Source & source, const Box & tile, Workers & workers)
  {
    m_Source = &source;
    m_Tile = tile;
    m_Nodes = scale.bases.Nodes(tile);
    m_Expansion = scale.expansion.get();
    const auto fill = [&](const OperatorPointer & images, std::vector<Brick<T>> & bricks) {
      Targets targets(images->targetCount);
      bricks.resize(std::max(bricks.size(), targets.size()));
      for (std::size_t i = 0; i < targets.size(); ++i)
      {
        bricks[i].Place(Dilate(m_Nodes, scale.baseWindow));
        targets[i] = bricks[i].AsView();
      }
      images->Run({ source }, targets, workers);
    };
    scale.baseImages ? fill(scale.baseImages, bases) : void();
    scale.gradientImages ? fill(scale.gradientImages, gradient) : void();
    m_Decimated.Invalidate();
    m_Phases.resize(std::max<std::size_t>(m_Phases.size(), Volume(scale.bases.phases)));
  }

  void
  Evaluate(const Channel & channel, Brick<T> & response, Workers & workers)
  {
    if (!channel.translation)
    {
      response.Place(m_Tile);
      channel.convolution->Run({ *m_Source }, { response.AsView() }, workers);
      return;
    }
    const Translation & translation = *channel.translation;
    if (translation.decimated)
    {
      response.Place(m_Tile);
      m_Decimated.Run(*translation.decimated, bases, translation.factors.size(), response);
      return;
    }
    Box                           box = Dilate(m_Nodes, channel.window);
    std::vector<const Brick<T> *> sources(translation.passes.front().reads.back().source + 1);
    for (const Stage::Read & read : translation.passes.front().reads)
    {
      sources[read.source] = &Mix(translation.factors, read.source, box);
    }
    for (std::size_t i = 0; i < translation.passes.size(); ++i)
    {
      Brick<T> & result = i + 1 == translation.passes.size() && !m_Expansion ? response : m_Between.at(i % 2);
      box = Erode(box, translation.windows[i]);
      result.Place(box);
      m_Sum.Run(translation.passes[i], sources, result, workers);
      sources = { &result };
    }
    if (m_Expansion)
    {
      response.Place(m_Tile);
      m_Expansion->Run({ { sources[0]->AsView(), m_Nodes, {} } }, { response.AsView() }, workers);
    }
  }

  std::vector<Brick<T>> bases;
  std::vector<Brick<T>> gradient;

private:
  /** The derivative for one orientation, at one phase. */
  const Brick<T> &
  Mix(const std::vector<double> & factors, std::size_t phase, const Box & box)
  {
    const Brick<T> * const first = &bases[phase * factors.size()];
    if (factors.size() == 1 && factors[0] == 1)
    {
      return *first;
    }
    const std::vector<T>   weights(factors.begin(), factors.end());
    std::vector<const T *> rows(factors.size());
    std::transform(first, first + rows.size(), rows.begin(), [](const Brick<T> & base) { return base.data; });

    // Start at a vector boundary of the basis images, so that the loads are aligned.
    Brick<T> &       mixed = m_Phases[phase];
    const Coordinate slack = (box.start[0] - first->box.start[0]) % mixed.lanes;
    mixed.Place(box.With(0, { box.start[0] - slack, box.End(0) - 1 }));
    RowSumJob<T> job{ rows.data(), 0, RoundUp(mixed.box.size[0], mixed.lanes), 1, {} };
    job.freshSources = static_cast<Coordinate>(rows.size());
    job.sourcesAhead = 2 * first->strides[1];
    job.resultsAhead = 2 * mixed.strides[1];
    ForEachPosition(mixed.box, 2, [&](const Index & position) {
      job.offset = first->At(position) - first->data;
      job.sums[0] = { 0, static_cast<Coordinate>(rows.size()), weights.data(), mixed.At(position) };
      for (Coordinate y = 0; y < box.size[1];
           ++y, job.offset += first->strides[1], job.sums[0].result += mixed.strides[1])
      {
        m_Functions.weightedSum(job);
      }
    });
    return mixed;
  }

  const Source *          m_Source = nullptr;
  Box                     m_Tile;
  Box                     m_Nodes;
  const Operator *        m_Expansion = nullptr;
  RowFunctions<T>         m_Functions = RowFunctionsFor<T>();
  BrickSum<T>             m_Sum;
  RowDecimatedExecutor<T> m_Decimated;
  std::vector<Brick<T>>   m_Phases;
  std::array<Brick<T>, 2> m_Between;
};
} // namespace itk::fastfiltering
