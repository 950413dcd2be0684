#include "Gaussian/DifferencePlan.h"
#include "Core/Text.h"

#include <cmath>
#include <valarray>

namespace itk::fastfiltering
{
namespace
{
using Signal = std::valarray<double>;

constexpr std::size_t MostWeights = 8;
constexpr double      WidestSmoothed = 28; // pixels. Beyond, expanding each derivative by itself is as fast.
constexpr double      WidestDirect = 3;

/** Measured: up to this sigma, long differences cost more than giving each order its whole kernel. */
constexpr double AlwaysDirect = 1.5;

/** The kernel that a derivative must have, and how far it may be from that at each tap. */
class Goal
{
public:
  Goal(double sigma, unsigned order, const AxisBudget & budget)
    : radius(static_cast<Coordinate>(10 * sigma) + 4)
    , kernel(SampledGaussian(sigma, order, 2 * radius + 1).data(), 2 * radius + 1)
  {
    // In the tails the errors of the other axes count for little. With this curve, all together stay within the budget.
    const double peak = Signal(std::abs(kernel)).max();
    m_Allowed = budget.tail * peak / (1.0 + (budget.tail / budget.inside - 1) / peak * std::abs(kernel));
  }

  /** The greatest error, over what is allowed. */
  [[nodiscard]] double
  Excess(const Signal & response) const
  {
    return Signal(std::abs(response - kernel) / m_Allowed).max();
  }

  Coordinate radius;
  Signal     kernel;

private:
  Signal m_Allowed;
};

/** The shortest difference that makes the goal of a Gaussian, with some room for the Gaussian's own error.
 *
 * It is the plain central difference, plus a least-squares fit of higher differences, which keep it exact for a
 * polynomial of its order. Those are made orthogonal one by one, so that each adds a weight and leaves the fit before.
 */
std::optional<CentralDifference>
Fit(const Signal & gaussian, const Goal & goal, unsigned order, Coordinate step)
{
  struct Term
  {
    Signal taps;
    Signal response; // on the Gaussian
  };
  const auto next = [](const Signal & signal, int stride, bool isOdd) -> Signal {
    return isOdd ? Signal(signal.shift(-stride) - signal.shift(stride))
                 : Signal(signal.shift(-stride) + signal.shift(stride) - 2.0 * signal);
  };
  const auto stride = static_cast<int>(step);
  Term       power{ Signal(2 * MostWeights + 1), gaussian * (order == 1 ? 0.5 : 1) / std::pow(stride, order) };
  power.taps[MostWeights] = (order == 1 ? 0.5 : 1) / std::pow(stride, order);
  power = { next(power.taps, 1, order == 1), next(power.response, stride, order == 1) };

  Term              sum = power;
  std::vector<Term> basis;
  while (goal.Excess(sum.response) > 0.6)
  {
    if (basis.size() + 1 == MostWeights)
    {
      return std::nullopt;
    }
    power = { next(power.taps, 1, false), next(power.response, stride, false) };
    for (const Term & earlier : basis)
    {
      const double share = (power.response * earlier.response).sum();
      power = { power.taps - share * earlier.taps, power.response - share * earlier.response };
    }
    const double norm = std::sqrt((power.response * power.response).sum());
    power = basis.emplace_back(Term{ power.taps / norm, power.response / norm });
    const double share = ((goal.kernel - sum.response) * power.response).sum();
    sum = { sum.taps + share * power.taps, sum.response + share * power.response };
  }
  const double * const first = std::begin(sum.taps) + MostWeights + 1;
  return CentralDifference{ { first, first + basis.size() + 1 }, order == 1, false, step };
}

/** The weight of each pixel in output `n` of a smoothing of one level, and then a difference. */
Signal
Response(const AxisPlan & smoothing, const CentralDifference & difference, Coordinate n, Coordinate radius)
{
  const AxisFilter   none = AxisFilter::Correlation(0, { 1 });
  const AxisFilter & expansion = smoothing.expansions.empty() ? none : smoothing.expansions[0];
  const AxisFilter & reduction = smoothing.reductions[0];
  const Interval     nodes = expansion.InputRegion({ n - difference.Radius(), n + difference.Radius() });
  Signal             coarse(nodes.Size());
  const auto         expand = [&](Coordinate output, double share) {
    Coordinate node = expansion.Window(output).first - nodes.first;
    for (const double weight : expansion.phases[expansion.PhaseOf(output)].weights)
    {
      coarse[node++] += share * weight;
    }
  };
  expand(n, difference.keepsConstants ? 1 : 0);
  Coordinate offset = 0;
  for (const double weight : difference.weights)
  {
    offset += difference.step;
    expand(n + offset, weight);
    expand(n - offset, difference.isOdd ? -weight : weight);
    expand(n, difference.isOdd ? 0 : -2 * weight);
  }
  Signal response(2 * radius + 1);
  for (Coordinate node = nodes.first; node <= nodes.last; ++node)
  {
    Coordinate tap = reduction.Window(node).first - n + radius;
    for (const double weight : reduction.phases[0].weights)
    {
      response[std::clamp<Coordinate>(tap++, 0, 2 * radius)] += coarse[node - nodes.first] * weight;
    }
  }
  return response;
}

bool
Meets(const DifferencePlan & plan, const std::vector<Goal> & goals)
{
  for (std::size_t order = goals.size(); order-- > 0;)
  {
    for (Coordinate phase = 0; phase < plan.smoothing.reductions[0].step; ++phase)
    {
      if (goals[order].Excess(Response(plan.smoothing, plan.differences.at(order), phase, goals[order].radius)) > 1)
      {
        return false;
      }
    }
  }
  return true;
}

std::optional<DifferencePlan>
SmoothFirst(const GaussianAxis & axis, const AxisBudget & budget, SampleType type)
{
  // The differences magnify the rounding of the smoothed image by a power of sigma over their step.
  const double rounding = 5 * (type == SampleType::Float ? 0x1p-23 : 0x1p-52);
  const double mostSteps = std::pow(0.1 * budget.tail / rounding, 1.0 / std::max(axis.highestOrder, 1U));
  const auto   step = static_cast<Coordinate>(std::ceil(axis.sigma / mostSteps));

  DifferencePlan    plan;
  std::vector<Goal> goals{ { axis.sigma, 0, budget } };
  for (unsigned order = 1; order <= axis.highestOrder; ++order)
  {
    goals.emplace_back(axis.sigma, order, budget);
    const std::optional<CentralDifference> difference = Fit(goals[0].kernel, goals[order], order, step);
    if (!difference)
    {
      return std::nullopt;
    }
    plan.differences.at(order) = *difference;
  }

  // They also magnify the steps at the ends of its kernel. It is needed beyond the image, so it must not be folded.
  const Interval endless{ axis.domain.first, axis.domain.first + 1000000 };
  AxisBudget own{ budget.tail / std::pow(axis.sigma / static_cast<double>(step), axis.highestOrder), budget.inside };
  for (int attempt = 0; attempt < 8; ++attempt, own = { own.tail / 2, own.inside / 2 })
  {
    plan.smoothing = PlanAxis({ axis.sigma, 0, axis.highestOrder, 1, endless, BorderRule::Replicate }, own);
    if (plan.smoothing.reductions.size() == 1 && Meets(plan, goals))
    {
      const std::size_t taps = 2 * plan.differences.at(axis.highestOrder).weights.size() + 1;
      plan.smoothing.text += taps > 1 ? Text(", then differences of ", taps, " taps") : "";
      return plan;
    }
  }
  return std::nullopt;
}

/** With no smoothing: each order has its whole kernel. */
DifferencePlan
Direct(const GaussianAxis & axis, const AxisBudget & budget)
{
  DifferencePlan plan;
  for (unsigned order = 0; order <= axis.highestOrder; ++order)
  {
    const std::vector<double> taps =
      axis.IsFlat() ? std::vector{ 0.0 } : TruncatedGaussian(axis.sigma, order, false, budget);
    const auto radius = static_cast<Coordinate>(taps.size() / 2);
    plan.differences.at(order) = { { taps.end() - radius, taps.end() }, order == 1, order == 0 };
    plan.smoothing.text = Text("direct, ", taps.size(), " taps");
  }
  return plan;
}
} // namespace

std::optional<DifferencePlan>
PlanDifferences(const GaussianAxis & axis, AxisBudget budget, SampleType type)
{
  budget = AllowForRepeats(budget, axis);
  std::optional<DifferencePlan> plan;
  if (axis.sigma > AlwaysDirect && axis.sigma <= WidestSmoothed && !axis.IsFlat())
  {
    plan = SmoothFirst(axis, budget, type);
  }
  if (!plan && (axis.sigma <= WidestDirect || axis.IsFlat()))
  {
    plan = Direct(axis, budget);
  }
  for (unsigned order = 1; plan && order <= axis.highestOrder; ++order)
  {
    for (double & weight : plan->differences.at(order).weights)
    {
      weight *= std::pow(axis.gain, order);
    }
  }
  return plan;
}
} // namespace itk::fastfiltering
