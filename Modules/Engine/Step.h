#pragma once

#include "Engine/Plan.h"

#include <vector>

namespace itk::fastfiltering
{
/** Fills any part of the box that it was prepared for. */
using PreparedOperator = std::function<void(const View & target, Workers & workers)>;

/** A filter with a replicated border that can be chained and combined with others, and may resample its input. */
class Step
{
public:
  struct Demand
  {
    double cycles;
    double samples; // held between steps, for each component
  };

  virtual ~Step() = default;

  /** The pixels of an input on `domain` that are read for `target`. */
  [[nodiscard]] virtual Box
  InputRegion(const Box & target, const Box & domain) const = 0;

  /** The outputs whose border stands for all beyond them. A later step takes this for its domain, so a chain gives
   * what it would on an input padded without end. */
  [[nodiscard]] virtual Box
  OutputSupport(const Box & domain) const = 0;

  [[nodiscard]] virtual Demand
  Predict(const Box & target, const Box & domain) const = 0;

  /** Does what all parts of `target` share. The step and the source's pixels must outlive the result. */
  [[nodiscard]] virtual PreparedOperator
  Prepare(const Source & source, const Box & target, Workers & workers) const = 0;

  /** The share of the work that Prepare does. */
  [[nodiscard]] virtual double
  PreparedShare(const Box &, const Box &) const
  {
    return 0;
  }

  void
  Fill(const Source & source, const View & target, Workers & workers) const;

  /** Fills by pieces, where what is held between steps would otherwise rival the images. */
  void
  FillByPieces(const Source & source, const View & target, Workers & workers) const;
};

using StepPointer = std::shared_ptr<const Step>;

struct DescribedStep
{
  StepPointer step;
  std::string text;
};

/** A plan that does not resample, and reads within `window`. */
StepPointer
AsStep(PlanPointer plan, const Box & window);

/** Each step on the result of the one before, which is held as `type`. There is at least one. */
StepPointer
Chain(std::vector<StepPointer> steps, WorkType type);

/** A step whose result later steps see only within `region`, with the border of that replicated. */
StepPointer
Crop(StepPointer step, const Box & region);

/** A step on an input that `change` has made of the real one, on the same domain. */
StepPointer
WithSource(StepPointer step, std::function<Source(Source)> change);

/** Runs a step into memory of its own, as the input of a later one. */
struct Intermediate
{
  Intermediate(const Step & step, const Source & input, const Box & box, WorkType type, Workers & workers);

  Intermediate(const PreparedOperator & fill,
               const Box &              box,
               const Box &              domain,
               Coordinate               components,
               WorkType                 type,
               Workers &                workers);

  std::shared_ptr<void> memory;
  Source                source;
};
} // namespace itk::fastfiltering
