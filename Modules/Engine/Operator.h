#pragma once

#include "Core/Border.h"
#include "Core/View.h"
#include "Engine/Workers.h"

namespace itk::fastfiltering
{
/** All that a planner knows of the images. It leaves out threads and pieces, which must not change a result. */
struct Workload
{
  bool
  operator==(const Workload & other) const
  {
    return input == other.input && output == other.output && size == other.size && border == other.border &&
           hasBorderValues == other.hasBorderValues;
  }

  SampleType input = SampleType::Float;
  SampleType output = SampleType::Float;
  Index      size = Filled(1); // of the whole output
  BorderRule border = BorderRule::Replicate;
  bool       hasBorderValues = false; // whether a constant or a callback takes the place of zero
};

/** Predicted, for one component. */
struct Cost
{
  double cycles = 0;
  double preparing = 0; // the part of those that Prepare takes
  double held = 0;      // samples of the intermediates that Prepare stores
};

/** Fills any parts of the targets that it was prepared for. */
using PreparedOperator = std::function<void(const Targets & targets, Workers & workers)>;

/** One way to compute some targets from some sources, settled without touching a pixel. Everything that the engine runs
 * is an operator. Lists of boxes have one for each target, or for each source. A domain is the box of a whole source.
 */
class Operator
{
public:
  explicit Operator(std::string text, std::size_t targets = 1)
    : description(std::move(text))
    , targetCount(targets)
  {}

  virtual ~Operator() = default;

  /** The pixels of the sources that are read for these targets. Sources after the last one listed are not read. */
  [[nodiscard]] virtual Boxes
  InputRegions(const Boxes & targets, const Boxes & domains) const = 0;

  /** For each target, a box beyond which the border rule gives its true values. A later operator takes that for its
   * domain, and so a chain gives what it would on an input that was extended without end. */
  [[nodiscard]] virtual Boxes
  OutputSupports(const Boxes & domains) const = 0;

  [[nodiscard]] virtual Cost
  Predict(const Boxes & targets, const Boxes & domains) const = 0;

  /** Does the work that all parts of the targets share. The operator and the sources' pixels must outlive the result.
   */
  [[nodiscard]] virtual PreparedOperator
  Prepare(const Sources & sources, const Boxes & targets, Workers & workers) const = 0;

  /** Prepares, and fills the targets. */
  void
  Run(const Sources & sources, const Targets & targets, Workers & workers) const;

  /** For a source and a target of one size. Planners compare their candidates by this. */
  [[nodiscard]] double
  CyclesPerSample(const Index & size) const;

  std::string description; // rows made with PlanRow, or a phrase that a planner puts into such a row
  std::size_t targetCount;
  bool        roundsByParts = false; // whether its bits depend on how its targets are cut, as those of an FFT do
};

/** The base of operators that read one source, and whose targets share a box. It gives the source the border rule that
 * was planned for. Unless the regions are overridden, each output reads the offsets in `window`. */
class UnaryOperator : public Operator
{
public:
  explicit UnaryOperator(BorderRule border, const Box & window = {})
    : Operator({})
    , m_Border(border)
    , m_Window(window)
  {}

  [[nodiscard]] Boxes
  InputRegions(const Boxes & targets, const Boxes & domains) const final;

  [[nodiscard]] Boxes
  OutputSupports(const Boxes & domains) const final;

  [[nodiscard]] Cost
  Predict(const Boxes & targets, const Boxes & domains) const final;

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes & targets, Workers & workers) const final;

protected:
  [[nodiscard]] virtual Box
  InputRegion(const Box & target, const Box & domain) const;

  [[nodiscard]] virtual Box
  OutputSupport(const Box & domain) const;

  [[nodiscard]] virtual double
  Cycles(const Box & target, const Box &) const
  {
    return m_SampleCycles * Samples(target);
  }

  virtual void
  Fill(const Source & source, const Targets & targets, Workers & workers) const = 0;

  BorderRule m_Border;
  Box        m_Window;
  double     m_SampleCycles = 1;
  bool       m_FlushesDenormals = false;
};

/** Passes every call on to another operator. A subclass overrides what it changes. */
class Decorator : public Operator
{
public:
  explicit Decorator(OperatorPointer inner)
    : Operator(inner->description, inner->targetCount)
    , m_Inner(std::move(inner))
  {
    roundsByParts = m_Inner->roundsByParts;
  }

  [[nodiscard]] Boxes
  InputRegions(const Boxes & targets, const Boxes & domains) const override
  {
    return m_Inner->InputRegions(targets, domains);
  }

  [[nodiscard]] Boxes
  OutputSupports(const Boxes & domains) const override
  {
    return m_Inner->OutputSupports(domains);
  }

  [[nodiscard]] Cost
  Predict(const Boxes & targets, const Boxes & domains) const override
  {
    return m_Inner->Predict(targets, domains);
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes & targets, Workers & workers) const override
  {
    return m_Inner->Prepare(sources, targets, workers);
  }

protected:
  OperatorPointer m_Inner;
};

/** The same operator with another description. */
OperatorPointer
Described(OperatorPointer inner, std::string description);

Boxes
BoxesOf(const Targets & targets);

Boxes
DomainsOf(const Sources & sources);
} // namespace itk::fastfiltering
