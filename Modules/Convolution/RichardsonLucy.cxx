#include "Convolution/RichardsonLucy.h"
#include "Core/Memory.h"
#include "Core/PlanTable.h"
#include "Engine/Map.h"
#include "Engine/Precision.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Convolution/RichardsonLucy.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Engine/MapRows.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
/** Zero for whatever is negative or not finite. */
template <typename V>
HWY_INLINE V
Intensity(V value)
{
  return hn::IfThenElseZero(hn::IsFinite(value), hn::ZeroIfNegative(value));
}

/** The first estimate; the quotient of the image by the blurred estimate; and the next estimate. */
std::array<PixelFunction, 3>
RichardsonLucySteps(double largestQuotient, double largestEstimate)
{
  const auto start = [=](const auto & pixels)
                       HWY_ATTR { pixels.Set(0, hn::Min(Intensity(pixels[0]), hn::Set(pixels.d, largestEstimate))); };
  const auto divide = [=](const auto & pixels) HWY_ATTR {
    const auto quotient = hn::Min(hn::Div(Intensity(pixels[1]), pixels[0]), hn::Set(pixels.d, largestQuotient));
    pixels.Set(0, hn::IfThenElseZero(hn::Gt(pixels[0], hn::Zero(pixels.d)), quotient));
  };
  const auto multiply = [=](const auto & pixels) HWY_ATTR {
    pixels.Set(0, hn::Min(hn::Mul(Intensity(pixels[0]), pixels[1]), hn::Set(pixels.d, largestEstimate)));
  };
  return { Vectorised("intensities", 1, 1, start),
           Vectorised("quotient", 2, 1, divide),
           Vectorised("product", 2, 1, multiply) };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
namespace
{
HWY_EXPORT(RichardsonLucySteps);

/** At the solution, no quotient exceeds 1 over the greatest weight. One that is this many times more comes from a
 * blurred estimate that is only rounding noise, and is capped. */
constexpr double QuotientMargin = 256;

constexpr unsigned MostIterations = 100000;

/** The offsets that so many iterations read. */
Box
ReachOf(const Box & window, Coordinate iterations)
{
  Index radius{};
  std::transform(
    window.size.begin(), window.size.end(), radius.begin(), [=](Coordinate size) { return iterations * (size - 1); });
  return Pad({}, radius);
}

class RichardsonLucy final : public UnaryOperator
{
public:
  RichardsonLucy(ConvolutionRequest request, unsigned iterations, std::function<bool(unsigned)> proceeds)
    : UnaryOperator(BorderRule::Replicate, ReachOf(request.kernel.window, iterations))
    , m_KernelWindow(request.kernel.window)
    , m_Type(RealType(request.workload))
    , m_Iterations(iterations)
    , m_Proceeds(std::move(proceeds))
    , m_Steps(HWY_DYNAMIC_DISPATCH(RichardsonLucySteps)(
        QuotientMargin / *std::max_element(request.kernel.weights.begin(), request.kernel.weights.end()),
        !FitsFloat(request.workload.output) ? std::numeric_limits<double>::max() : std::numeric_limits<float>::max()))
  {
    request.workload.input = request.workload.output = m_Type;
    // The output holds the estimate, which leaves the room of one image for larger tiles.
    request.memory = { RingBudget + Samples({ {}, request.workload.size }) * static_cast<double>(BytesOf(m_Type)), 2 };
    request.runs = 2.0 * iterations;
    m_Blur = PlanConvolution(request).plan;
    ConvolutionRequest mirrored = request;
    mirrored.kernel = Mirrored(request.kernel);
    const bool isSymmetric = mirrored == request && mirrored.kernel.window.start == m_KernelWindow.start;
    m_Correlate = isSymmetric ? m_Blur : PlanConvolution(mirrored).plan;
    m_SampleCycles += 2.0 * iterations * m_Blur->CyclesPerSample(request.workload.size);
    description = PlanRow("Iterations", iterations, ", each of two such convolutions:") + m_Blur->description;
  }

private:
  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    // The estimate must be right wherever the iterations that are left will read it.
    const View & target = targets[0];
    const auto   needed = [&](Coordinate left) {
      return source.domain.Clamp(Dilate(target.box, ReachOf(m_KernelWindow, left)));
    };
    const Box  whole = needed(m_Iterations);
    const bool isInPlace = target.type == m_Type && target.box.Encloses(whole);

    const double bytes = Samples(whole) * static_cast<double>(target.components * BytesOf(m_Type));
    const auto   quotients = AllocateBytes(bytes);
    const auto   estimates = isInPlace ? nullptr : AllocateBytes(bytes);
    const View   quotient = View::Dense(quotients.get(), m_Type, target.components, whole);
    const View   estimate = isInPlace ? target : View::Dense(estimates.get(), m_Type, target.components, whole);

    const auto & [start, divide, multiply] = m_Steps;
    const OperatorPointer copy = Map(start, m_Type);
    PartOfJob             step(workers, 1 / (2.0 * m_Iterations + (isInPlace ? 1 : 2)));
    const auto convolve = [&](const Operator & plan, const Source & from, View to, const Epilogue & epilogue) {
      to.epilogue = std::make_shared<Epilogue>(epilogue);
      plan.Run({ from }, { to }, step);
    };
    Source estimated{ estimate, source.domain, {} };
    Source divided{ quotient, source.domain, {} };
    estimated.keepsFaintResults = divided.keepsFaintResults = divided.isCapped = true;
    copy->Run({ source }, { estimate }, step);
    for (unsigned number = 0; number < m_Iterations && m_Proceeds(number); ++number)
    {
      const Box next = needed(m_Iterations - 1 - number);
      const Box read = source.domain.Clamp(Dilate(next, Mirror(m_KernelWindow)));
      convolve(*m_Blur, estimated, quotient.Cropped(read), { divide, source.view });
      convolve(*m_Correlate, divided, estimate.Cropped(next), { multiply, estimate });
    }
    if (!isInPlace)
    {
      copy->Run({ estimated }, targets, step);
    }
  }

  Box                           m_KernelWindow;
  SampleType                    m_Type;
  unsigned                      m_Iterations;
  std::function<bool(unsigned)> m_Proceeds;
  std::array<PixelFunction, 3>  m_Steps;
  OperatorPointer               m_Blur;
  OperatorPointer               m_Correlate;
};
} // namespace

OperatorPointer
PlanRichardsonLucy(ConvolutionRequest request, unsigned iterations, std::function<bool(unsigned)> proceeds)
{
  std::vector<double> & weights = request.kernel.weights;
  const double          least = *std::min_element(weights.begin(), weights.end());
  const double          peak = *std::max_element(weights.begin(), weights.end());
  if (iterations > MostIterations)
  {
    Refuse("NumberOfIterations is ", iterations, "; it must be at most ", MostIterations, '.');
  }
  if (least < 0)
  {
    Refuse(
      "KernelImage holds ", least, "; a point spread function must not be negative. Set its negative values to 0.");
  }
  if (peak == 0)
  {
    Refuse("KernelImage is 0 everywhere; a point spread function must have a value over 0.");
  }
  std::for_each(weights.begin(), weights.end(), [=](double & weight) { weight /= peak; }); // so that the sum is finite
  Normalize(request.kernel, std::numeric_limits<double>::digits);
  return std::make_shared<RichardsonLucy>(std::move(request), iterations, std::move(proceeds));
}
} // namespace itk::fastfiltering
#endif
