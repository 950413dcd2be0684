#pragma once

#include "Engine/Operator.h"

#include "OrientedGaussian/Translation.h"

namespace itk::fastfiltering
{
struct BankSettings : OrientedRequest
{
  Space space;
};

/** Plans the convolution with a kernel, for a channel that shifts cannot make cheaply enough. */
using ConvolutionPlanner = std::function<OperatorPointer(const Kernel &, const Workload &)>;

/** A detector, and one of the two ways to run it. */
struct Channel
{
  Detector                   detector;
  std::optional<Translation> translation{};
  OperatorPointer            convolution{};
  Box                        window{};            // on the basis images, or for a convolution on the input
  bool                       isNeighbour = false; // made only to refine the first or the last angle
};

struct ScalePlan
{
  DerivativeBasis      bases;
  OperatorPointer      baseImages{};     // with its targets phase by phase; none if nothing reads them
  OperatorPointer      gradientImages{}; // for Selectivity
  OperatorPointer      expansion{};      // if the basis has strides
  Box                  baseWindow{};
  Box                  window{};   // on the input
  std::vector<Channel> channels{}; // curvature by curvature
};

/** Refuses bad settings. Each scale uses the cheapest shift scheme that keeps all its channels within the tolerance, or
 * else convolution. */
struct OrientedPlan
{
  OrientedPlan(BankSettings bankSettings, const Workload & workload, const ConvolutionPlanner & planner);

  /** The detectors whose responses are output: scale by scale, then curvature by curvature. */
  [[nodiscard]] std::vector<Detector>
  Detectors() const;

  BankSettings           settings;
  std::vector<Vector>    orientations;
  std::vector<ScalePlan> scales;
  Box                    window;
  Index                  size; // of the whole output
  BorderRule             border;
  SampleType             type;
  std::string            text;
};
} // namespace itk::fastfiltering
