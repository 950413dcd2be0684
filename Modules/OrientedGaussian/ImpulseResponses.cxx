#include "OrientedGaussian/ImpulseResponses.h"
#include "OrientedGaussian/ChannelEvaluator.h"

#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
/** Relative to the kernel, on the slices of the third axis from 0 on. */
template <typename T>
double
ErrorOf(Brick<T> & response, const Kernel & kernel)
{
  double       square = 0;
  double       error = 0;
  const auto   share = [](const Index & place) { return place[2] == 0 ? 0.5 : 1; };
  const auto * weight = kernel.weights.data();
  ForEachPosition(kernel.window, 1, [&](const Index & offset) {
    const Index  place = Index{} - offset;
    const bool   isHeld = response.box.Holds(place + Index{ response.box.start[0] - place[0] });
    T * const    row = isHeld ? response.At(place + Index{ response.box.start[0] - place[0] }) : nullptr;
    const double own = place[2] < 0 ? 0 : share(place);
    for (Coordinate x = place[0]; x > place[0] - kernel.window.size[0]; --x, ++weight)
    {
      square += own * *weight * *weight;
      isHeld && response.box.Holds(0, x) ? void(row[x - response.box.start[0]] -= static_cast<T>(*weight))
                                         : void(error += own * *weight * *weight);
    }
  });
  ForEachPosition(response.box, 1, [&](const Index & place) {
    const T * const row = response.At(place);
    error += share(place) * std::transform_reduce(row, row + response.box.size[0], row, T{});
  });
  return std::sqrt(error / square);
}

/** On decimated rows the kernel differs from row to row, and the response to an impulse is a mixture of them. So each
 * is made by itself, with no decimation. Those of the second half of a period mirror those of the first. */
template <typename T>
double
WorstRow(Channel channel, const Kernel & truth, ChannelEvaluator<T> & evaluator, Brick<T> & response, Workers & worker)
{
  const RowDecimatedSum sum = *std::exchange(channel.translation->decimated, std::nullopt);
  const auto            passOf = [&](std::vector<Term> terms, Coordinate step, Coordinate row) {
    for (Term & term : terms)
    {
      term.offset = sum.order.Apply(Index{ term.offset[0], term.offset[1] * step - row });
    }
    return Pass(terms, Index{ 0, 1 });
  };
  channel.batch.reset();
  channel.translation->window = {};
  channel.translation->Add(passOf(sum.coarseRow, sum.step, 0));
  channel.translation->Add(passOf(sum.blur, 0, 0));
  Brick<T> coarse;
  evaluator.Evaluate(channel, Dilate(response.box, sum.order.Apply(sum.window)), coarse, worker);
  double worst = 0;
  for (Coordinate row = 0; 2 * row <= sum.period; ++row)
  {
    evaluator.Walk(passOf(sum.rows[row], sum.period, row).terms, { 0, 1 }, { &coarse }, response);
    worst = std::max(worst, ErrorOf(response, truth));
  }
  return worst;
}

template <typename T>
void
MeasureIn(ScalePlan & trial, const ScaleErrors & errors, Workers & workers)
{
  trial.PlanImages({ SampleTypeOf<T>, SampleTypeOf<T>, Filled(1), BorderRule::Zero });
  if (trial.batches.empty())
  {
    return;
  }
  // A straight kernel is symmetric, and so is a translation on a lattice: half of it tells all.
  const Operator & first = *trial.batches[0].filter;
  const Box  blur = first.InputRegions(Boxes(first.targetCount), { Box{ Filled(-(1 << 20)), Filled(1 << 21) } })[0];
  const auto reached = [&](const Box & window) {
    const Box box = Mirror(Pad(Dilate(window, blur), { 1, 1 }));
    return trial.basis.space.dimension == 3 ? box.With(2, { 0, box.End(2) - 1 }) : box;
  };
  T                   one = 1;
  const Source        impulse{ View::Dense(&one, SampleTypeOf<T>, 1, {}), {}, { BorderRule::Zero } };
  Scratch<T>          memory(0);
  ChannelEvaluator<T> evaluator(trial, impulse, memory);
  Brick<T>            response;
  OneWorker           worker(workers, 0);
  evaluator.Start(reached(trial.window));
  for (Channel & channel : trial.channels)
  {
    if (channel.translation)
    {
      evaluator.Evaluate(channel, reached(channel.translation->window), response, worker);
      const Kernel truth = channel.detector.Sampled(trial.basis.space, errors.tolerance);
      double       error = ErrorOf(response, truth);
      if (channel.translation->decimated && error <= trial.basis.tolerance)
      {
        error = errors.aliasing * std::max(error, WorstRow(channel, truth, evaluator, response, worker));
      }
      channel.error = std::sqrt(error * error + (error + errors.expansion) * errors.expansion);
      error <= trial.basis.tolerance ? void() : channel.translation.reset();
    }
  }
}
} // namespace

void
MeasureTranslations(ScalePlan & trial, const ScaleErrors & errors, SampleType type, Workers & workers)
{
  type == SampleType::Float ? MeasureIn<float>(trial, errors, workers) : MeasureIn<double>(trial, errors, workers);
}
} // namespace itk::fastfiltering
