#include "Convolution/Planner.h"
#include "Convolution/LowRank.h"
#include "Convolution/OutlierFallback.h"
#include "Convolution/Spatial.h"
#include "Core/Costs.h"
#include "Core/Memory.h"
#include "Core/PlanTable.h"
#include "Engine/AxisOrder.h"
#include "Fourier/FourierConvolution.h"
#include "Fourier/Magnitudes.h"
#include "GrayCode/Projection.h"
#include "Hierarchical/Cascade.h"
#include "Reshuffling/Quantizer.h"
#include "Reshuffling/SharedSums.h"
#include "Stencil/StencilOperator.h"

#include <cmath>
#include <iomanip>
#include <tuple>
#include <utility>

namespace itk::fastfiltering
{
namespace
{
/** Larger kernels take too long to analyse. */
constexpr Coordinate LargestApproximated = Coordinate{ 1 } << 21;

/** A plan for a small image is taken to serve several of them. */
constexpr double LeastSamplesPerPlan = 0x1p22;

/** The request, with its axes in the engine's order, and what the candidates so far have achieved. */
struct PlanningContext : ConvolutionRequest
{
  Precision       precision;
  double          costToBeat = HUGE_VAL; // in cycles for each sample
  OperatorPointer bestExact{};
};

/** An operator, or the reason why the method cannot give one. */
struct Candidate
{
  OperatorPointer       plan;
  const char *          obstacle = "";
  std::optional<Kernel> approximation{}; // none if it equals the kernel to within rounding
};

Candidate
SeparableCandidate(const PlanningContext & context)
{
  return { PlanSeparable(context.kernel, context.workload, context.precision),
           "the kernel is no outer product of lines" };
}

Candidate
FourierCandidate(const PlanningContext & context)
{
  const OperatorPointer plan = PlanFourier(context.kernel, context.workload, context.precision, context.memory);
  if (!plan && context.method == Method::FFT)
  {
    const OperatorPointer direct = PlanStencil(DirectGraph(context.kernel), context.workload, context.precision);
    return { Described(direct, "a direct sum, as the integers are too large for an exact transform") };
  }
  return { plan, "the integers are too large" };
}

/** The most terms with which a graph could beat the best so far, at two vector multiply-adds of floats a cycle. */
double
MostTerms(const PlanningContext & context)
{
  return 2 * context.costToBeat * static_cast<double>(VectorBytes()) / sizeof(float);
}

Candidate
DirectCandidate(const PlanningContext & context)
{
  if (static_cast<double>(context.kernel.CountTaps()) > MostTerms(context))
  {
    return { nullptr, "too many taps" };
  }
  return { PlanStencil(DirectGraph(context.kernel), context.workload, context.precision) };
}

Candidate
ReshuffledCandidate(const PlanningContext & context)
{
  std::optional<StencilGraph> graph =
    SharedSumsGraph(context.kernel, MultiplesFor(context.precision.IsExact()), MostTerms(context));
  if (!graph)
  {
    return { nullptr, "too little repeats" };
  }
  return { PlanStencil(std::move(*graph), context.workload, context.precision) };
}

/** Checks an approximation against the tolerance, and chooses a work type that is precise enough for it. */
template <Approximation VApproximate>
Candidate
ApproximateCandidate(const PlanningContext & context)
{
  const Kernel &  kernel = context.kernel;
  const double    norm = kernel.Norm();
  const Precision precision(context.workload, norm, false);
  if (norm == 0 || Volume(kernel.window.size) > LargestApproximated)
  {
    return { nullptr, "the kernel is zero, or too large to analyse" };
  }
  if (const double work =
        context.costToBeat * std::max(context.runs * Samples({ {}, context.workload.size }), LeastSamplesPerPlan);
      cost::AnalyseTap * Samples(kernel.window) > work)
  {
    return { nullptr, "to analyse the kernel would take longer than to convolve" };
  }
  if (context.precision.IsExact() && context.tolerance <= precision.KernelSlack())
  {
    return { nullptr, "integers must stay exact" };
  }
  const double                slack = precision.KernelSlack();
  const ErrorBudget           budget{ kernel, std::max(context.tolerance, slack), slack, MostTerms(context) };
  std::optional<StencilGraph> graph = VApproximate(budget);
  if (!graph || !budget.Admits(*graph))
  {
    return { nullptr, "nothing short is within the tolerance" };
  }
  const Kernel response = ImpulseResponse(*graph).Padded(kernel.window);
  StencilGraph magnitudes = *graph;
  magnitudes.Reweigh([](double weight) { return std::abs(weight); });
  const Kernel reach = ImpulseResponse(magnitudes).Padded(kernel.window);

  // Rounding errors in long sums grow as the square root, but terms that cancel each other magnify them.
  const SampleType type = precision.Choose(reach.Norm() / norm * std::sqrt(graph->Roundings()));
  graph->Balance();
  OperatorPointer plan = PlanStencil(std::move(*graph), context.workload, type, Algebra::Sum);
  if (RelativeError(kernel, response) > slack)
  {
    return { plan, "", response };
  }
  const auto keepsZero = [](double weight, double reached) { return weight != 0 || reached == 0; };
  if (std::ldexp(1.0, TraitsOf(context.workload.input).digits) > SpikeRatio &&
      !std::equal(kernel.weights.begin(), kernel.weights.end(), reach.weights.begin(), keepsZero))
  {
    const OperatorPointer safe =
      context.bestExact ? context.bestExact : PlanStencil(DirectGraph(kernel), context.workload, context.precision);
    plan = WithOutlierFallback(plan, safe, kernel.window, context.workload);
  }
  return { plan };
}

std::optional<StencilGraph>
SmallKernelGraph(const ErrorBudget & budget)
{
  std::optional<StencilGraph> lowRank = LowRankGraph(budget);
  std::optional<StencilGraph> shared = SharedSumsGraph(budget.kernel, Multiples::Real, budget.mostTerms);
  return lowRank && (!shared || lowRank->CountTerms() < shared->CountTerms()) ? lowRank : shared;
}

std::optional<StencilGraph>
HierarchicalGraph(const ErrorBudget & budget)
{
  return CascadeGraph(budget, SmallKernelGraph);
}

struct MethodEntry
{
  Method       method;
  const char * name;
  Candidate (*candidate)(const PlanningContext &);
  bool needsTolerance;
};

/** Those that are quick to plan come first. A later one must be clearly cheaper to win. */
constexpr std::array<MethodEntry, 8> Methods{ {
  { Method::Separable, "Separable", SeparableCandidate, false },
  { Method::FFT, "FFT", FourierCandidate, false },
  { Method::Direct, "Direct", DirectCandidate, false },
  { Method::Reshuffled, "Reshuffled", ReshuffledCandidate, false },
  { Method::Separable, "Separable, low rank", ApproximateCandidate<LowRankGraph>, false },
  { Method::Hierarchical, "Hierarchical", ApproximateCandidate<HierarchicalGraph>, true },
  { Method::Reshuffled, "Reshuffled, trimmed", ApproximateCandidate<TrimmedGraph>, true },
  { Method::Reshuffled, "Reshuffled, quantised", ApproximateCandidate<QuantizedGraph>, true },
} };
constexpr double                     ClearlyCheaper = 0.95;

/** The predicted cycles of a method that could serve. */
struct Prediction
{
  double       cycles;
  const char * name;
};

std::string
TableOf(const ConvolutionRequest & request, const ConvolutionPlan & chosen, std::vector<Prediction> predictions)
{
  const Kernel & kernel = request.kernel;
  std::string    rows =
    PlanRow("Method",
            chosen.candidate,
            request.method == Method::Automatic ? ", predicted to be the fastest" : ", as asked") +
    PlanRow("Kernel", SizeText(kernel.window.size), ", with ", kernel.CountTaps(), " weights that are not zero") +
    PlanRow("Work", chosen.plan->description);
  rows +=
    request.tolerance > 0
      ? PlanRow(
          "Error", std::setprecision(2), chosen.error, " of the kernel's norm; Tolerance allows ", request.tolerance)
      : PlanRow("Error", "only rounding; with a Tolerance, a large, smooth kernel may be faster");
  if (request.method != Method::Automatic)
  {
    return rows;
  }

  const auto   own = std::find_if(predictions.begin(), predictions.end(), [&](const Prediction & prediction) {
    return prediction.name == chosen.candidate;
  });
  const double cycles = own->cycles;
  predictions.erase(own);
  std::sort(predictions.begin(), predictions.end(), [](const auto & a, const auto & b) { return a.cycles < b.cycles; });
  const char * label = "Instead";
  for (const Prediction & other : predictions)
  {
    rows += PlanRow(std::exchange(label, ""),
                    other.name,
                    " would take about ",
                    std::fixed,
                    std::setprecision(1),
                    other.cycles / cycles,
                    " times as long");
  }
  return rows;
}

void
VerifyTolerance(double tolerance)
{
  if (!(tolerance >= 0 && tolerance < 1))
  {
    Refuse("Tolerance is ", tolerance, "; it must be at least 0 and less than 1.");
  }
}

[[noreturn]] void
RefuseMethod(const ConvolutionRequest & request, const std::string & obstacles)
{
  const auto * const asked = std::find_if(
    Methods.begin(), Methods.end(), [&](const MethodEntry & entry) { return entry.method == request.method; });
  if (asked == Methods.end())
  {
    Refuse("Method is ",
           static_cast<int>(request.method),
           "; it must be Automatic, Direct, Separable, Reshuffled, FFT or Hierarchical.");
  }
  Refuse("Method is ",
         asked->name,
         " and Tolerance is ",
         request.tolerance,
         ", but ",
         obstacles,
         "; use Automatic, Direct or Reshuffled.");
}
} // namespace

bool
ConvolutionRequest::operator==(const ConvolutionRequest & other) const
{
  const auto fields = [](const ConvolutionRequest & request) {
    return std::tie(
      request.kernel.window.size, request.kernel.weights, request.workload, request.method, request.tolerance);
  };
  return fields(*this) == fields(other);
}

ConvolutionPlan
PlanConvolution(const ConvolutionRequest & request)
{
  const auto & [kernel, workload, method, tolerance, memory, runs] = request;
  VerifyTolerance(tolerance);
  const AxisOrder         axes(workload.size);
  PlanningContext         context{ { axes.Apply(kernel), axes.Apply(workload), method, tolerance, memory, runs },
                                   { workload, kernel.Norm(), kernel.IsInteger() } };
  const bool              automatic = method == Method::Automatic;
  const MethodEntry *     winner = nullptr;
  Candidate               best;
  std::vector<Prediction> predictions;
  std::string             obstacles;
  for (const MethodEntry & entry : Methods)
  {
    if (method != entry.method && (!automatic || (entry.needsTolerance && tolerance == 0)))
    {
      continue;
    }
    Candidate candidate = entry.candidate(context);
    if (!candidate.plan)
    {
      obstacles += Text(obstacles.empty() ? "" : ", and ", candidate.obstacle);
      continue;
    }
    const double cycles = candidate.plan->CyclesPerSample(context.workload.size);
    predictions.push_back({ cycles, entry.name });
    if (cycles < context.costToBeat)
    {
      context.costToBeat = ClearlyCheaper * cycles;
      context.bestExact = candidate.approximation ? context.bestExact : candidate.plan;
      winner = &entry;
      best = std::move(candidate);
    }
  }
  if (winner == nullptr)
  {
    RefuseMethod(request, obstacles);
  }

  ConvolutionPlan chosen{ axes.Restore(best.plan),
                          winner->method,
                          winner->name,
                          best.approximation ? axes.Inverse().Apply(*best.approximation) : kernel,
                          0 };
  chosen.error = RelativeError(kernel, chosen.effective);
  chosen.plan = Described(chosen.plan, TableOf(request, chosen, std::move(predictions)));
  return chosen;
}

ProjectedConvolution
PlanProjection(const ConvolutionRequest & request, std::size_t count)
{
  const auto & [kernel, workload, method, tolerance, memory, runs] = request;
  VerifyTolerance(tolerance);
  if (tolerance > 0 && count > 0)
  {
    Refuse("Tolerance is ", tolerance, ", but NumberOfKernels is ", count, "; one of them must be 0.");
  }
  const Projection  projection(kernel);
  const std::size_t kept = count > 0 ? std::min(count, projection.Count()) : projection.CountFor(tolerance);
  const Kernel      approximation = projection.Approximation(kept);

  // A few projections sum to a piecewise constant kernel, which other methods may run faster than the tree.
  const ConvolutionPlan whole = PlanConvolution({ approximation, workload, method, 0, memory, runs });
  OperatorPointer       plan = whole.plan;
  std::string           rows = PlanRow("Method", whole.candidate, ", on the sum of the projections");
  if (const double cycles = plan->CyclesPerSample(workload.size);
      kept < projection.Count() && static_cast<double>(kept) < 4 * cycles)
  {
    const OperatorPointer tree =
      PlanStencil(projection.ToGraph(kept), workload, { workload, approximation.Norm(), false });
    if (tree->CyclesPerSample(workload.size) < cycles)
    {
      plan = tree;
      rows = PlanRow("Method", "a walk through the tree of projections") + PlanRow("Work", tree->description);
    }
  }
  return { Described(
             plan,
             rows + PlanRow("Projections", kept, " of ", projection.Count(), "; fewer are faster, and less accurate")),
           kept,
           RelativeError(kernel, approximation) };
}
} // namespace itk::fastfiltering
