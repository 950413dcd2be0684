#pragma once

#include "Engine/Rows.h"
#include "Engine/Workers.h"
#include "Separable/PassOrder.h"
#include "Separable/RowPass.h"

namespace itk::fastfiltering
{
/** One thread's rings, and the loop that takes a tile through a tree of axis passes. Images of the work type are read
 * and written in place.
 *
 * The last pass asks for a band of four output slices. Each pass across rows keeps a ring of its input, and pulls the
 * slices that the ring lacks from the passes before it. For a volume and one branch:
 *
 *      source            ring of rows           lines              ring of planes          target
 *   +----------+        +-----------+       +-----------+          +-----------+-+-+    +-----------+-+
 *   |          |  read  | y - r     |   y   | 4 rows,   |    x     | z - r     | | |  z | 4 planes  | |
 *   |          | -----> | ...       | ----> | with the  | -------> | ...       | | | -> |           | |
 *   |          |        | y + 3 + r |       | x border  |          | z + 3 + r | | |    |           | |
 *   +----------+        +-----------+       +-----------+          +-----------+-+-+    +-----------+-+
 *
 * In a tree, every node has a ring or lines of its own, and all nodes of a pass advance together. */
template <typename T>
class SeparableExecutor
{
public:
  explicit SeparableExecutor(const PassOrder & order);

  void
  Run(const Source & source, const Targets & tiles, Coordinate component, ProgressReporter & progress);

private:
  /** Rows in memory: those of an image, or a ring of slices along one axis. */
  struct Store
  {
    T *        data = nullptr; // null for an image that must be converted
    Index      start{};
    Index      strides{};
    unsigned   axis = 0;  // of the ring
    Coordinate depth = 0; // 0 for an image

    // Where some slices along the axis of a pass lie, with the border rule applied. All bands among them share the
    // list.
    std::vector<const T *> slices{};
    Coordinate             firstSlice = 0;

    /** The start of a row. */
    [[nodiscard]] T *
    At(const Index & position) const
    {
      Coordinate offset = 0;
      for (unsigned other = 1; other < MaximumDimension; ++other)
      {
        const Coordinate distance = position[other] - start[other];
        offset += (other == axis ? distance % depth : distance) * strides[other];
      }
      return data + offset;
    }
  };

  using Rows = std::array<T *, BandHeight>;

  /** What a thread holds for a pass. One along rows has only `rowPasses`, and one across rows only the rest. */
  struct PassState
  {
    std::vector<RowPass<T>>                  rowPasses; // by node
    std::vector<std::vector<std::vector<T>>> weights;   // by node and phase
    Scratch<T>                               scratch{ 0 };
    std::vector<const T *>                   sources;        // of a dilated filter
    std::vector<Store>                       stores;         // its input, by parent
    Index                                    outer{};        // the position on later axes that the rings are for
    Coordinate                               next = 0;       // the first slice that they lack
    Coordinate                               wholeWidth = 0; // of its input's rows, up to the end of a vector
    double                                   rowCycles = 0;
  };

  /** Up to a band of rows that follow one another along an axis. */
  struct Band
  {
    Index      position;
    unsigned   axis;
    Coordinate rows;
  };

  [[nodiscard]] bool
  IsAlongRows(std::size_t pass) const
  {
    return pass < m_Order.passes.size() && m_Order.passes[pass].axis == 0;
  }

  Store
  InPlace(const View & view, Coordinate component, Coordinate width) const;

  /** Whether the first pass is faster on a copy of the source's rows than on the image. */
  [[nodiscard]] bool
  PrefersRing() const;

  void
  PlaceRings(std::size_t pass, Coordinate component);

  /** Fills `box` of the stores of a pass across rows, by running all passes before it. */
  void
  Produce(std::size_t pass, const Box & box);

  /** Produces the slices that a band of a pass reads, as far as its rings lack them. */
  void
  Refill(std::size_t pass, const Band & band);

  /** The slices of a pass's input from `wanted.first` on, in one of its stores. */
  const T * const *
  ListSlices(std::size_t pass, Store & store, const Interval & wanted) const;

  /** The sums of a node for a band. */
  RowSumJob<T>
  MakeJob(std::size_t pass, std::size_t node, const Band & band);

  void
  SumBand(std::size_t pass, std::size_t node, const Box & box, Band band);

  /** Where a band goes: into `store`, or into lines that wait for the writer. */
  Rows
  RowsOf(const Band & band, const Store & store);

  /** Has `make(rows, width)` write a band of node `parent` where `pass` reads it, and runs any passes along rows. */
  template <typename TMake>
  void
  Deliver(std::size_t pass, std::size_t parent, const Band & band, bool fromImage, const TMake & make);

  /** Runs node `eldest` of a pass along rows, whose lines hold the band, and the later nodes of the same parent. */
  void
  FilterRows(std::size_t pass, std::size_t eldest, const Band & band);

  const PassOrder &      m_Order;
  RowFunctions<T>        m_Functions = RowFunctionsFor<T>();
  Coordinate             m_Lanes = Lanes(sizeof(T));
  std::vector<PassState> m_States; // for each pass, and last for the targets
  Scratch<T>             m_Lines{ 0 };

  // For the tile in hand.
  const Source *                m_Source = nullptr;
  std::vector<PassOrder::Input> m_Inputs;
  std::optional<RowReader<T>>   m_Reader;
  std::vector<RowWriter<T>>     m_Writers;
  ProgressReporter *            m_Progress = nullptr;
};
} // namespace itk::fastfiltering
