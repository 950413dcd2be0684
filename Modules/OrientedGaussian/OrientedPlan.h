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
  Box                        window{};            // on the bases, or for a convolution on the input
  bool                       isNeighbour = false; // made only to refine the first or the last angle
};

struct ScalePlan
{
  DerivativeBasis      bases;
  OperatorPointer      baseImages{};     // with its targets phase by phase; none if nothing reads them
  OperatorPointer      gradientImages{}; // for Selectivity
  OperatorPointer      expansion{};      // if the bases have strides
  Box                  baseWindow{};
  Box                  window{};   // on the input
  std::vector<Channel> channels{}; // curvature by curvature
};

/** Refuses bad settings. Each scale takes the cheapest scheme that all its channels meet, or else convolution. */
struct OrientedPlan
{
  OrientedPlan(BankSettings bankSettings, const Workload & workload, const ConvolutionPlanner & planner);

  /** Those that are given out: scale by scale, then curvature by curvature. */
  [[nodiscard]] std::vector<Detector>
  Detectors() const;

  BankSettings           settings;
  std::vector<Vector>    orientations;
  std::vector<ScalePlan> scales;
  Box                    window;
  Index                  size; // of the whole output
  BorderRule             border;
  WorkType               type;
  std::string            text;
};
} // namespace itk::fastfiltering
