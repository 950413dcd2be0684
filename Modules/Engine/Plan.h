#pragma once

#include "Core/View.h"
#include "Engine/Workers.h"

#include <memory>
#include <string>

namespace itk::fastfiltering
{
/** All that a planner knows of the images. It leaves out threads and pieces, which must not change a result. */
struct Workload
{
  SampleType input = SampleType::Float;
  SampleType output = SampleType::Float;
  Index      size = Filled(1); // of the whole output
};

/** One way to compute a filter, settled without touching a pixel. */
class Plan
{
public:
  virtual ~Plan() = default;

  /** Fills `target`, which may be any part of the output. */
  virtual void
  Run(const Source & source, const View & target, Workers & workers) const = 0;

  /** The predicted processor cycles for one sample of the output. */
  [[nodiscard]] virtual double
  Cost() const = 0;

  [[nodiscard]] virtual std::string
  Describe() const = 0;
};

using PlanPointer = std::shared_ptr<const Plan>;
} // namespace itk::fastfiltering
