#include "Convolution/Planner.h"
#include "Convolution/LowRank.h"
#include "Convolution/OutlierFallback.h"
#include "Convolution/Spatial.h"
#include "Core/Memory.h"
#include "Core/Text.h"
#include "Engine/AxisOrder.h"
#include "Fourier/FourierConvolution.h"
#include "Fourier/Outliers.h"
#include "Hierarchical/Cascade.h"
#include "Reshuffling/Coarsening.h"
#include "Reshuffling/SharedSums.h"
#include "Stencil/StencilOperator.h"

#include <cmath>
#include <iomanip>
#include <tuple>

namespace itk::fastfiltering
{
namespace
{
/** Larger kernels take too long to analyse. */
constexpr Coordinate LargestApproximated = Coordinate{ 1 } << 21;

/** What each candidate makes its offer for. */
struct Tender
{
  Kernel                                kernel;
  Workload                              workload;
  Precision                             precision;
  const std::optional<FourierBackEnd> & back;
  double                                tolerance;
  double                                costToBeat = HUGE_VAL;
  PlanPointer                           bestExact{};
};

/** A plan, or the reason why there is none. */
struct Offer
{
  PlanPointer           plan;
  const char *          obstacle = "";
  std::optional<Kernel> approximation{}; // none if it is the kernel, to rounding
};

Offer
OfferSeparable(const Tender & tender)
{
  return { PlanSeparable(tender.kernel, tender.workload, tender.precision), "the kernel is no outer product of lines" };
}

Offer
OfferFourier(const Tender & tender)
{
  if (!tender.back)
  {
    return { nullptr, "ITK has no FFT back end registered" };
  }
  return { PlanFourier(tender.kernel, tender.workload, tender.precision, *tender.back) };
}

/** The most terms that could still win, at two multiply-adds of floats in a cycle. */
double
MostTerms(const Tender & tender)
{
  return 2 * tender.costToBeat * static_cast<double>(VectorBytes()) / sizeof(float);
}

Offer
OfferDirect(const Tender & tender)
{
  if (static_cast<double>(tender.kernel.CountTaps()) > MostTerms(tender))
  {
    return { nullptr, "too many taps" };
  }
  return { PlanNetwork(DirectNetwork(tender.kernel), tender.workload, tender.precision) };
}

Offer
OfferReshuffled(const Tender & tender)
{
  std::optional<Network> network =
    SharedSumsNetwork(tender.kernel, MultiplesFor(tender.precision.IsExact()), MostTerms(tender));
  if (!network)
  {
    return { nullptr, "too little repeats" };
  }
  return { PlanNetwork(std::move(*network), tender.workload, tender.precision) };
}

/** Holds a method's network to the tolerance, and gives it the work type that its rounding needs. */
template <Approximation VApproximate>
Offer
OfferNear(const Tender & tender)
{
  const Kernel &  kernel = tender.kernel;
  const double    norm = kernel.Norm();
  const Precision precision(tender.workload, norm, false);
  if (norm == 0 || Volume(kernel.window.size) > LargestApproximated)
  {
    return { nullptr, "the kernel is zero, or too large to analyse" };
  }
  if (tender.precision.IsExact() && tender.tolerance <= precision.KernelSlack())
  {
    return { nullptr, "integers must stay exact" };
  }
  const double           slack = precision.KernelSlack();
  const Allowance        allowance{ kernel, std::max(tender.tolerance, slack), slack, MostTerms(tender) };
  std::optional<Network> network = VApproximate(allowance);
  if (!network || !allowance.Admits(*network))
  {
    return { nullptr, "nothing short is within the tolerance" };
  }
  const Kernel response = Response(*network).Padded(kernel.window);
  Network      magnitudes = *network;
  magnitudes.Reweigh([](double weight) { return std::abs(weight); });
  const Kernel reach = Response(magnitudes).Padded(kernel.window);

  // Roundings in long sums mostly cancel, but terms that cancel each other bring their own.
  const WorkType type = precision.Choose(reach.Norm() / norm * std::sqrt(network->Roundings()));
  network->Balance();
  PlanPointer plan = PlanNetwork(std::move(*network), tender.workload.size, SampleTypeFor(type), Algebra::Sum);
  if (RelativeError(kernel, response) > slack)
  {
    return { plan, "", response };
  }
  const auto keepsZero = [](double weight, double reached) { return weight != 0 || reached == 0; };
  if (std::ldexp(1.0, TraitsOf(tender.workload.input).digits) > SpikeRatio &&
      !std::equal(kernel.weights.begin(), kernel.weights.end(), reach.weights.begin(), keepsZero))
  {
    const PlanPointer safe =
      tender.bestExact ? tender.bestExact : PlanNetwork(DirectNetwork(kernel), tender.workload, tender.precision);
    plan = ConfineOutliers(plan, safe, kernel.window);
  }
  return { plan };
}

std::optional<Network>
SmallKernelNetwork(const Allowance & allowance)
{
  std::optional<Network> lowRank = LowRankNetwork(allowance);
  std::optional<Network> shared = SharedSumsNetwork(allowance.kernel, Multiples::Real, allowance.mostTerms);
  return lowRank && (!shared || lowRank->CountTerms() < shared->CountTerms()) ? lowRank : shared;
}

std::optional<Network>
HierarchicalNetwork(const Allowance & allowance)
{
  return CascadeNetwork(allowance, SmallKernelNetwork);
}

struct Candidate
{
  Method       method;
  const char * name;
  Offer (*offer)(const Tender &);
  bool needsTolerance;
};

/** Those that are quick to plan come first. A later one must be clearly cheaper to win. */
constexpr std::array<Candidate, 8> Candidates{ {
  { Method::Separable, "Separable", OfferSeparable, false },
  { Method::FFT, "FFT", OfferFourier, false },
  { Method::Direct, "Direct", OfferDirect, false },
  { Method::Reshuffled, "Reshuffled", OfferReshuffled, false },
  { Method::Separable, "Separable, low rank", OfferNear<LowRankNetwork>, false },
  { Method::Hierarchical, "Hierarchical", OfferNear<HierarchicalNetwork>, true },
  { Method::Reshuffled, "Reshuffled, trimmed", OfferNear<TrimmedNetwork>, true },
  { Method::Reshuffled, "Reshuffled, quantised", OfferNear<QuantizedNetwork>, true },
} };
constexpr double                   ClearlyCheaper = 0.95;

[[noreturn]] void
RefuseMethod(const ConvolutionRequest & request, const std::string & obstacles)
{
  const auto * const asked = std::find_if(Candidates.begin(), Candidates.end(), [&](const Candidate & candidate) {
    return candidate.method == request.method;
  });
  if (asked == Candidates.end())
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
    return std::tie(request.kernel.window.size,
                    request.kernel.weights,
                    request.workload.input,
                    request.workload.output,
                    request.workload.size,
                    request.method,
                    request.tolerance);
  };
  return fields(*this) == fields(other) && (back ? back->name : "") == (other.back ? other.back->name : "");
}

ConvolutionPlan
PlanConvolution(const ConvolutionRequest & request)
{
  const auto & [kernel, workload, method, back, tolerance] = request;
  if (!(tolerance >= 0 && tolerance < 1))
  {
    Refuse("Tolerance is ", tolerance, "; it must be at least 0 and less than 1.");
  }
  const AxisOrder axes(workload.size);
  Tender          tender{
    axes.Apply(kernel), axes.Apply(workload), { workload, kernel.Norm(), kernel.IsInteger() }, back, tolerance
  };
  const bool        automatic = method == Method::Automatic;
  const Candidate * winner = nullptr;
  Offer             best;
  std::string       costs;
  std::string       obstacles;
  for (const Candidate & candidate : Candidates)
  {
    if (method != candidate.method && (!automatic || (candidate.needsTolerance && tolerance == 0)))
    {
      continue;
    }
    Offer offer = candidate.offer(tender);
    costs += Text(costs.empty() ? "" : "; ", candidate.name, ' ');
    if (!offer.plan)
    {
      obstacles += Text(obstacles.empty() ? "" : ", and ", offer.obstacle);
      costs += Text("none (", offer.obstacle, ')');
      continue;
    }
    costs += Text(std::fixed, std::setprecision(1), offer.plan->Cost());
    if (offer.plan->Cost() < tender.costToBeat)
    {
      tender.costToBeat = ClearlyCheaper * offer.plan->Cost();
      tender.bestExact = offer.approximation ? tender.bestExact : offer.plan;
      winner = &candidate;
      best = std::move(offer);
    }
  }
  if (winner == nullptr)
  {
    RefuseMethod(request, obstacles);
  }

  ConvolutionPlan chosen{
    axes.Restore(best.plan), winner->method, best.approximation ? axes.Restore(*best.approximation) : kernel, 0, {}
  };
  chosen.error = RelativeError(kernel, chosen.effective);
  chosen.text = Text(winner->name,
                     automatic ? ", as the cheapest: " : ", as asked: ",
                     chosen.plan->Describe(),
                     tolerance > 0 ? Text(", with an error of ", std::setprecision(2), chosen.error) : "",
                     ". Predicted cycles per pixel: ",
                     costs,
                     '.');
  return chosen;
}
} // namespace itk::fastfiltering
