#include "Convolution/Planner.h"
#include "Convolution/FourierPlan.h"
#include "Convolution/Spatial.h"
#include "Engine/AxisOrder.h"
#include "Engine/Memory.h"
#include "Engine/NetworkPlan.h"
#include "Engine/Text.h"
#include "Reshuffling/SharedSums.h"

#include <cmath>
#include <iomanip>

namespace itk::fastfiltering
{
namespace
{
struct Request
{
  Kernel                                kernel;
  Workload                              workload;
  Precision                             precision;
  const std::optional<FourierBackEnd> & back;
  double                                costToBeat;
};

/** A plan, or the reason why there is none. */
struct Offer
{
  PlanPointer  plan;
  const char * obstacle = "";
};

Offer
OfferSeparable(const Request & request)
{
  std::optional<Network> network = SeparableNetwork(request.kernel, request.precision);
  if (!network)
  {
    return { nullptr, "the kernel is no outer product of lines" };
  }
  return { PlanNetwork(std::move(*network), request.workload, request.precision) };
}

Offer
OfferFourier(const Request & request)
{
  if (!request.back)
  {
    return { nullptr, "ITK has no FFT back end registered" };
  }
  return { PlanFourier(request.kernel, request.workload, request.precision, *request.back) };
}

/** The most terms that could still win, at two multiply-adds of floats in a cycle. */
double
MostTerms(const Request & request)
{
  return 2 * request.costToBeat * static_cast<double>(VectorBytes()) / sizeof(float);
}

Offer
OfferDirect(const Request & request)
{
  if (static_cast<double>(request.kernel.CountTaps()) > MostTerms(request))
  {
    return { nullptr, "too many taps" };
  }
  return { PlanNetwork(DirectNetwork(request.kernel), request.workload, request.precision) };
}

Offer
OfferReshuffled(const Request & request)
{
  std::optional<Network> network = SharedSumsNetwork(request.kernel, request.precision.IsExact(), MostTerms(request));
  if (!network)
  {
    return { nullptr, "too little repeats" };
  }
  return { PlanNetwork(std::move(*network), request.workload, request.precision) };
}

struct Candidate
{
  Method       method;
  const char * name;
  Offer (*offer)(const Request &);
};

/** Those that are quick to plan come first. A later one must be clearly cheaper to win. */
constexpr std::array<Candidate, 4> Candidates{ { { Method::Separable, "Separable", OfferSeparable },
                                                 { Method::FFT, "FFT", OfferFourier },
                                                 { Method::Direct, "Direct", OfferDirect },
                                                 { Method::Reshuffled, "Reshuffled", OfferReshuffled } } };
constexpr double                   ClearlyCheaper = 0.95;
} // namespace

ConvolutionPlan
PlanConvolution(const Kernel &                        kernel,
                const Workload &                      workload,
                Method                                method,
                const std::optional<FourierBackEnd> & back)
{
  const AxisOrder order(workload.size);
  Request         request{
    order.Apply(kernel), order.Apply(workload), { workload, kernel.Norm(), kernel.IsInteger() }, back, HUGE_VAL
  };
  const Candidate * winner = Candidates.data();
  PlanPointer       best;
  std::string       costs;
  for (const Candidate & candidate : Candidates)
  {
    if (method != Method::Automatic && method != candidate.method)
    {
      continue;
    }
    const Offer offer = candidate.offer(request);
    costs += Text(costs.empty() ? "" : ", ", candidate.name, ' ');
    if (!offer.plan)
    {
      if (method != Method::Automatic)
      {
        Refuse("Method is ", candidate.name, ", but ", offer.obstacle, "; use Automatic, Direct or Reshuffled.");
      }
      costs += Text("none (", offer.obstacle, ')');
      continue;
    }
    costs += Text(std::fixed, std::setprecision(1), offer.plan->Cost());
    if (offer.plan->Cost() < request.costToBeat)
    {
      winner = &candidate;
      best = order.Restore(offer.plan);
      request.costToBeat = ClearlyCheaper * best->Cost();
    }
  }
  if (!best)
  {
    Refuse("Method is ", static_cast<int>(method), "; it must be Automatic, Direct, Separable, Reshuffled or FFT.");
  }
  return { best,
           winner->method,
           Text(winner->name,
                method == Method::Automatic ? ", as the cheapest: " : ", as asked: ",
                best->Describe(),
                ". Predicted cycles per pixel: ",
                costs,
                '.') };
}
} // namespace itk::fastfiltering
