#include "OrientedGaussian/OrientedPlan.h"
#include "Core/Costs.h"
#include "Core/PlanTable.h"
#include "Engine/Tiles.h"
#include "OrientedGaussian/ImpulseResponses.h"
#include "OrientedGaussian/LatticeSums.h"
#include "Separable/SeparableTree.h"

#include <cmath>
#include <iomanip>

namespace itk::fastfiltering
{
namespace
{
/** Expanding by a cubic spline errs by this over the fourth power of the width in nodes. That error is partly
 * of the same shape as that of the shifts, so the two are added with a correlation of a half. */
constexpr double ExpansionError = 0.04;

/** A basis that is narrowed for that spline aliases more on decimated rows: by a measured share, over the same power.
 */
constexpr double ExpansionAliasing = 9;

/** Plans the channels of one scale. */
class ScalePlanner
{
public:
  ScalePlanner(const BankSettings & settings, double scale, const Workload & workload, Workers & workers)
    : m_Settings(settings)
    , m_Workload(workload)
    , m_Workers(workers)
    , m_Detector{ settings.structure, settings.space.dimension, scale, scale * settings.along / settings.across, { 1 } }
    , m_Plan{ { settings.space, m_Detector.Width(), settings.tolerance } }
  {
    const double leastWidth = std::max(1.5, std::pow(ExpansionError / (0.5 * settings.tolerance), 0.25));
    double       narrowest = HUGE_VAL;
    for (unsigned axis = 0; axis < settings.space.dimension; ++axis)
    {
      const double width = m_Detector.Width() / settings.space.Spacing(axis);
      const double stride = std::floor(std::clamp(width / leastWidth, 1.0, 1e6));
      m_Plan.basis.strides[axis] = static_cast<Coordinate>(stride);
      narrowest = stride > 1 ? std::min(narrowest, width / stride) : narrowest;
    }
    const double expansion = ExpansionError / std::pow(narrowest, 4);
    m_Errors = { settings.tolerance, expansion, 1 + ExpansionAliasing / std::pow(narrowest, 4) };
    m_Plan.basis.tolerance =
      std::sqrt(std::pow(0.97 * settings.tolerance, 2) - 0.75 * expansion * expansion) - expansion / 2;
  }

  ScalePlan
  Plan(const ConvolutionPlanner & planner, std::string & text)
  {
    ListChannels();
    const bool  isLattice = m_Settings.space.dimension == 3 && !m_Settings.orientation;
    std::string shifts = m_Settings.space.dimension == 2 ? ShiftBySplines() : "";
    shifts += isLattice ? ShiftOnLattice() : "";
    std::vector<Channel> & channels = m_Plan.channels;
    Distribute(m_Workers, static_cast<Coordinate>(channels.size()), [&] {
      return [&](Coordinate i) { channels[i].translation ? void() : Convolve(channels[i], planner); };
    });
    m_Plan.PlanImages(m_Workload);

    double      error = 0;
    double      terms = 0;
    std::size_t convolutions = 0;
    for (const Channel & channel : channels)
    {
      error = std::max(error, channel.error);
      terms += channel.translation ? channel.translation->terms : 0;
      convolutions += channel.translation ? 0 : 1;
    }
    const std::string scale = Text("Sigma ", std::setprecision(3), m_Detector.across);
    if (const std::size_t count = channels.size() - convolutions; count > 0)
    {
      const Index & strides = m_Plan.basis.strides;
      text += PlanRow(scale,
                      count,
                      " of ",
                      channels.size(),
                      " kernels as sums of ",
                      std::lround(terms / static_cast<double>(count)),
                      " shifted copies, by ",
                      shifts,
                      Volume(strides) > 1 ? ", on a grid with steps of " + SizeText(strides) : "");
    }
    text += convolutions > 0 ? PlanRow(scale,
                                       convolutions,
                                       " of ",
                                       channels.size(),
                                       " kernels by plain convolution; a greater Tolerance may avoid that")
                             : "";
    text += PlanRow(scale, "an error of ", std::setprecision(2), error, "; Tolerance allows ", m_Settings.tolerance);
    return std::move(m_Plan);
  }

private:
  void
  ListChannels()
  {
    const Coordinate count = m_Settings.orientationCount;
    const unsigned   dimension = m_Settings.space.dimension;
    const Coordinate neighbours = m_Settings.refines && dimension == 2 ? 1 : 0;
    for (const double curvature : m_Settings.curvatures)
    {
      for (Coordinate i = -neighbours; i < count + neighbours; ++i)
      {
        const double angle = Pi * static_cast<double>(i) / static_cast<double>(count);
        const Vector turned = m_Detector.HasTangent() ? Vector{ -std::sin(angle), std::cos(angle) }
                                                      : Vector{ std::cos(angle), std::sin(angle) };
        Detector &   detector = m_Plan.channels.emplace_back(Channel{ m_Detector, i < 0 || i == count }).detector;
        detector.orientation = dimension == 2 ? turned : OnHalfSphere(dimension, i, count);
        detector.orientation = m_Settings.orientation ? Normalized(*m_Settings.orientation) : detector.orientation;
        detector.curvature = curvature;
        static_cast<void>(detector.Support(m_Settings.space, m_Settings.tolerance / 30)); // It refuses a huge kernel.
      }
    }
  }

  /** All channels take one scheme, since the basis is narrowed for its blur. */
  std::string
  ShiftBySplines()
  {
    const Space nodes = m_Plan.basis.OnNodes().space;
    const bool  curved =
      std::any_of(m_Settings.curvatures.begin(), m_Settings.curvatures.end(), [](double k) { return k != 0; });
    const double taps = -2 * Pi * std::log(m_Settings.tolerance) * m_Detector.Width() * m_Detector.along /
                        (nodes.Spacing(0) * nodes.Spacing(1));
    std::size_t  hardest = m_Plan.channels.size() / 4; // It is tried alone first.
    for (const ShiftScheme & scheme : ShiftSchemes(m_Detector, nodes, m_Plan.basis.tolerance, curved))
    {
      m_Plan.basis.blur = (scheme.decimatesRows ? 2 : 1) * scheme.Blur();
      const auto translate = [&](std::size_t i) {
        std::optional<Translation> translation = TranslateBySplines(m_Plan.channels[i].detector, nodes, scheme);
        return translation && translation->terms < cost::DirectTapShare * taps ? translation : std::nullopt;
      };
      if (Try({ hardest }, translate).empty())
      {
        const std::vector<std::size_t> failed = Try(Lacking(), translate);
        if (failed.empty())
        {
          return Text(std::array{ "rounded", "linear", "quadratic", "cubic", "quartic", "quintic" }.at(scheme.degree),
                      " shifts",
                      scheme.decimatesRows ? " on decimated rows" : "");
        }
        hardest = failed[failed.size() / 2];
        std::for_each(m_Plan.channels.begin(), m_Plan.channels.end(), [](Channel & one) { one.translation.reset(); });
      }
    }
    return {};
  }

  std::string
  ShiftOnLattice()
  {
    const double tolerance = m_Plan.basis.tolerance;
    const Comb   comb =
      Comb::For((m_Detector.HasTangent() ? 0.5 : 0.6) * tolerance, m_Detector.structure == Structure::Line);
    const PhaseLattice lattice = ChooseLattice(m_Detector,
                                               m_Plan.basis.OnNodes().space,
                                               comb.LongestStep(m_Detector.Width(), m_Detector.along),
                                               m_Settings.orientationCount,
                                               m_Workers);
    m_Plan.basis.phases = lattice.phases;
    for (std::size_t i = 0; i < m_Plan.channels.size() && !lattice.directions.empty(); ++i)
    {
      m_Plan.channels[i].detector.orientation = lattice.directions[i % lattice.directions.size()].orientation;
    }
    for (const double further : { 0.0, 0.3, 0.7 })
    {
      Try(lattice.directions.empty() ? std::vector<std::size_t>() : Lacking(), [&](std::size_t i) {
        return TranslateOnLattice(m_Plan.channels[i].detector,
                                  lattice.directions[i % lattice.directions.size()],
                                  m_Plan.basis.OnNodes(),
                                  comb.reach + further);
      });
    }
    return "lattice directions on " + SizeText(lattice.phases) + " phases";
  }

  [[nodiscard]] std::vector<std::size_t>
  Lacking() const
  {
    std::vector<std::size_t> numbers;
    for (std::size_t i = 0; i < m_Plan.channels.size(); ++i)
    {
      m_Plan.channels[i].translation ? void() : numbers.push_back(i);
    }
    return numbers;
  }

  /** Gives these channels their translations where those are within the tolerance. Returns the others. */
  std::vector<std::size_t>
  Try(std::vector<std::size_t> numbers, const std::function<std::optional<Translation>(std::size_t)> & translate)
  {
    // Each thread takes a run of channels, as those share basis images.
    const auto runs = std::min<std::size_t>(m_Workers.Count(), numbers.size());
    Distribute(m_Workers, static_cast<Coordinate>(runs), [&] {
      return [&](std::size_t run) {
        const std::size_t first = run * numbers.size() / runs;
        ScalePlan         trial{ m_Plan.basis.OnNodes() };
        for (std::size_t i = first; i < (run + 1) * numbers.size() / runs; ++i)
        {
          trial.channels.push_back(m_Plan.channels[numbers[i]]);
          trial.channels.back().translation = translate(numbers[i]);
          m_Workers.Advance(0);
        }
        MeasureTranslations(trial, m_Errors, m_Workload.output, m_Workers);
        for (std::size_t i = 0; i < trial.channels.size(); ++i)
        {
          m_Plan.channels[numbers[first + i]] = std::move(trial.channels[i]);
        }
      };
    });
    const auto succeeded = [&](std::size_t i) { return m_Plan.channels[i].translation.has_value(); };
    numbers.erase(std::remove_if(numbers.begin(), numbers.end(), succeeded), numbers.end());
    return numbers;
  }

  /** Without the taps that the tolerance lets it drop. */
  void
  Convolve(Channel & channel, const ConvolutionPlanner & planner) const
  {
    const double tolerance = m_Settings.tolerance;
    const Kernel reference = channel.detector.Sampled(m_Settings.space, tolerance);
    Kernel       kernel;
    channel.error = HUGE_VAL;
    for (double share = 0.9; channel.error > 0.98 * tolerance; share = share > 0.1 ? share / 1.5 : 0)
    {
      m_Workers.Advance(0);
      kernel = channel.detector.Sampled(m_Settings.space, tolerance, share * tolerance);
      channel.error = RootMeanSquareError(reference, kernel);
    }
    Box window;
    kernel.ForEachTap([&](const Index & offset, double) { window = Hull(window, { offset }); });
    channel.convolution = planner(kernel.Padded(window), m_Workload);
  }

  const BankSettings & m_Settings;
  const Workload &     m_Workload;
  Workers &            m_Workers;
  Detector             m_Detector;
  ScalePlan            m_Plan;
  ScaleErrors          m_Errors{};
};
} // namespace

void
ScalePlan::PlanImages(const Workload & workload)
{
  for (const Channel & channel : channels)
  {
    mostHeld = std::max(mostHeld, channel.translation ? channel.translation->images.size() : 0);
  }
  std::vector<std::optional<BasisImage>> held(mostHeld);
  std::vector<std::size_t>               makers(mostHeld); // the batch that last filled each slot
  for (Channel & channel : channels)
  {
    channel.slots.clear();
    channel.batch.reset();
    if (!channel.translation)
    {
      continue;
    }
    const std::vector<BasisImage> & wanted = channel.translation->images;
    const auto isSpare = [&](const auto & image) { return std::count(wanted.begin(), wanted.end(), image) == 0; };
    std::vector<AxisFilters> lacking;
    for (const BasisImage & image : wanted)
    {
      std::size_t slot = std::find(held.begin(), held.end(), image) - held.begin();
      if (slot == mostHeld)
      {
        slot = std::find_if(held.begin(), held.end(), isSpare) - held.begin();
        held[slot] = image;
        (lacking.empty() ? batches.emplace_back() : batches.back()).slots.push_back(slot);
        channel.batch = makers[slot] = batches.size() - 1;
        lacking.push_back(basis.Filters(image));
      }
      channel.slots.push_back(slot);
      batches[makers[slot]].window = Hull(batches[makers[slot]].window, channel.translation->window);
    }
    window = Hull(window, channel.translation->window);
    if (channel.batch)
    {
      batches.back().filter = SeparableTree(std::move(lacking), workload);
    }
  }
  expansion =
    Volume(basis.strides) > 1 ? SeparableTree({ basis.Expansion() }, { workload.output, workload.output }) : nullptr;
}

OrientedPlan::OrientedPlan(BankSettings               completed,
                           const Workload &           images,
                           const ConvolutionPlanner & planner,
                           Workers &                  workers)
  : settings(std::move(completed))
  , workload(images)
  , type(settings.tolerance < 1e-4 ? SampleType::Double : RealType(workload))
{
  const Workload inner{ workload.input, type, workload.size, workload.border };
  for (const double scale : settings.scales)
  {
    ScalePlan & plan = scales.emplace_back(ScalePlanner(settings, scale, inner, workers).Plan(planner, text));
    if ((settings.refines || settings.selectivity > 0) && settings.structure != Structure::Smooth)
    {
      // Selectivity needs the slope at each pixel, not at a node nearby.
      plan.local.emplace(
        plan.channels[0].detector, settings, settings.selectivity > 0 ? Filled(1) : plan.basis.strides, inner);
    }
  }
}

std::vector<Detector>
OrientedPlan::Detectors() const
{
  std::vector<Detector> detectors;
  for (const ScalePlan & scale : scales)
  {
    for (const Channel & channel : scale.channels)
    {
      channel.isNeighbour ? void() : detectors.push_back(channel.detector);
    }
  }
  return detectors;
}

Box
OrientedPlan::InputRegion(const Box & target, const Box & domain) const
{
  Box        region = target;
  const auto add = [&](const Operator & reader, const Box & box) {
    region = Hull(region, reader.InputRegions(Boxes(reader.targetCount, box), { domain })[0]);
  };
  for (const ScalePlan & scale : scales)
  {
    for (const ScalePlan::Batch & batch : scale.batches)
    {
      add(*batch.filter, Dilate(scale.basis.Nodes(target), batch.window));
    }
    for (const Channel & channel : scale.channels)
    {
      channel.translation ? void() : add(*channel.convolution, target);
    }
    scale.local ? add(*scale.local->derivatives, scale.local->NodesRead(target)) : void();
  }
  return region;
}
} // namespace itk::fastfiltering
