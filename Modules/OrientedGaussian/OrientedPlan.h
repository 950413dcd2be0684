#pragma once

#include "Engine/Operator.h"
#include "OrientedGaussian/BankSettings.h"
#include "OrientedGaussian/LocalDerivatives.h"
#include "OrientedGaussian/Translation.h"

namespace itk::fastfiltering
{
/** Plans the convolution with a kernel, for a channel that shifts cannot make cheaply enough. */
using ConvolutionPlanner = std::function<OperatorPointer(const Kernel &, const Workload &)>;

/** A detector, and one of the two ways to run it. */
struct Channel
{
  Detector                   detector;
  bool                       isNeighbour = false; // made only to refine the first or the last angle
  std::optional<Translation> translation{};
  OperatorPointer            convolution{};
  double                     error = 0; // relative RMS, against the true kernel
  std::vector<std::size_t>   slots{};   // that hold the translation's basis images
  std::optional<std::size_t> batch{};   // to be made first, unless the channels before have left all of them there
};

struct ScalePlan
{
  /** Basis images that are made together, and so share their first passes. */
  struct Batch
  {
    OperatorPointer          filter;
    std::vector<std::size_t> slots{};
    Box                      window{}; // what the channels read of them
  };

  /** There are only as many slots as one channel reads images. Each image is made when a channel lacks it. */
  void
  PlanImages(const Workload & workload);

  Basis                    basis;
  std::vector<Channel>     channels{}; // curvature by curvature
  std::vector<Batch>       batches{};
  Box                      window{};     // of all images
  std::size_t              mostHeld = 0; // images that one channel reads
  OperatorPointer          expansion{};  // if the basis has strides
  std::optional<LocalPlan> local{};      // for refined orientations, Selectivity and the peaks
};

/** Each scale takes the cheapest shifts whose measured impulse responses are within the tolerance. A channel that has
 * none is convolved. */
struct OrientedPlan
{
  OrientedPlan(BankSettings completed, const Workload & images, const ConvolutionPlanner & planner, Workers & workers);

  /** The detectors whose responses are output: scale by scale, then curvature by curvature. */
  [[nodiscard]] std::vector<Detector>
  Detectors() const;

  /** The pixels that are read for a part of the output, by the bank or by a search for its peaks. */
  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const;

  BankSettings           settings;
  Workload               workload;
  std::vector<ScalePlan> scales;
  SampleType             type;
  std::string            text;
};
} // namespace itk::fastfiltering
