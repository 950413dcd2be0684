#pragma once

#include "Core/Memory.h"
#include "Engine/Operator.h"
#include "OrientedGaussian/BankSettings.h"

/** The derivatives of the isotropic Gaussian around single pixels. They refine an orientation, tell a tube from a
 * plate, and show whether a structure goes on to both sides. */
namespace itk::fastfiltering
{
struct LocalPlan
{
  LocalPlan(const Detector &     detector,
            const BankSettings & settings,
            const Index &        nodeStrides,
            const Workload &     workload);

  [[nodiscard]] Box
  NodesRead(Box box) const;

  Space           space;
  Index           strides;
  Index           radius{};    // in nodes, of the averages along any orientation
  OperatorPointer derivatives; // those of the detector's order, and for Selectivity the gradient
  Coordinate      record;      // their number, rounded up to whole vectors of four
};

/** Holds the derivatives of a tile node by node, so that one load gives several. One for each thread. */
template <typename T>
class LocalDerivatives
{
public:
  /** `detectors` are those that Average may be asked for. The nodes go into `memory`. */
  LocalDerivatives(const LocalPlan & plan, const std::vector<Detector> & detectors, Scratch<T> & memory);

  void
  Load(const Source & source, const Box & tile, Workers & workers);

  /** The record of the node that is nearest to a pixel. */
  [[nodiscard]] const T *
  Nearest(const Index & pixel) const;

  /** Averages the derivatives along a detector's structure, and turns them into its frame, for the next two. */
  void
  Average(std::size_t detector, const T * centre);

  /** The part of a ridge's response that a plate or an edge would explain. */
  [[nodiscard]] T
  PlatenessPenalty() const;

  /** The orientation that the derivatives give, limited to a turn whose tangent is `mostTurn`. */
  [[nodiscard]] PerAxis<T>
  RefinedOrientation(T mostTurn) const;

  /** The weakest part of a structure at a pixel, over the mean along it: its middle, or the half to either side. */
  [[nodiscard]] double
  Continuity(const Detector & detector, const Index & pixel) const;

private:
  using Terms = std::vector<std::pair<Coordinate, T>>;

  struct Frame
  {
    std::vector<std::pair<Index, T>> taps;
    Terms                            terms;   // the same in the records
    std::vector<PerAxis<T>>          axes;    // the orientation, then what is perpendicular to it
    std::vector<T>                   toFrame; // for each derivative, its shares in those along these axes
  };

  const LocalPlan &  m_Plan;
  Scratch<T> &       m_Memory;
  std::vector<Frame> m_Frames;
  unsigned           m_Dimension;
  Detector           m_Detector{};
  T                  m_Gain = 0;
  T                  m_Width = 0;
  const T *          m_Data = nullptr;
  Box                m_Box;
  Index              m_Strides{};

  // The results of the last Average: the derivatives in the order of a record, along the axes of the frame.
  const Frame *                                               m_Frame = nullptr;
  std::array<T, MaximumDimension *(MaximumDimension + 3) / 2> m_Turned{};
};
} // namespace itk::fastfiltering
