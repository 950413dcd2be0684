#pragma once

#include "Engine/Step.h"
#include "Fourier/Fourier.h"
#include "OrientedGaussian/Translation.h"

namespace itk::fastfiltering
{
enum class Polarity : std::uint8_t
{
  Both,
  Bright,
  Dark
};

struct BankSettings
{
  Space                 space;
  Structure             structure;
  double                across;
  double                along;
  double                tolerance;
  std::optional<Vector> orientation{};        // of a single filter, which gives its signed response
  unsigned              orientationCount = 0; // 0 for as many as the elongation asks
  std::vector<double>   curvatures{};
  std::vector<double>   scales{};
  Polarity              polarity = Polarity::Bright;
  double                selectivity = 0;
  bool                  refines = false; // whether orientations are wanted
};

/** A detector, and one of the two ways to run it. */
struct Channel
{
  Detector                   detector;
  std::optional<Translation> translation{};
  PlanPointer                convolution{};
  Box                        window{};            // on the bases, or for a convolution on the input
  bool                       isNeighbour = false; // made only to refine the first or the last angle
};

struct ScalePlan
{
  DerivativeBasis          bases;
  std::vector<StepPointer> baseSteps{};     // phase by phase; none if nothing reads them
  std::vector<StepPointer> gradientSteps{}; // for Selectivity
  StepPointer              expansion{};     // if the bases have strides
  Box                      baseWindow{};
  Box                      window{};   // on the input
  std::vector<Channel>     channels{}; // curvature by curvature
};

/** Refuses bad settings. Each scale takes the cheapest scheme that all its channels meet, or else convolution. */
struct OrientedPlan
{
  OrientedPlan(BankSettings bankSettings, const Workload & workload, const std::optional<FourierBackEnd> & back);

  /** Those that are given out: scale by scale, then curvature by curvature. */
  [[nodiscard]] std::vector<Detector>
  Detectors() const;

  BankSettings           settings;
  std::vector<Vector>    orientations;
  std::vector<ScalePlan> scales;
  Box                    window;
  WorkType               type;
  std::string            text;
};
} // namespace itk::fastfiltering
