#pragma once

#include "Engine/Rows.h"
#include "Engine/Workers.h"
#include "Separable/PassOrder.h"
#include "Separable/RowPass.h"

#include <optional>

namespace itk::fastfiltering
{
/** One thread's rings, and the loop that takes a tile through the passes of a separable filter. Each pass pulls the
 * slices that it lacks from the one before. Images of the work type are read and written in place. */
template <typename T>
class SeparableExecutor
{
public:
  explicit SeparableExecutor(const PassOrder & order);

  void
  Run(const Source & source, const View & tile, Coordinate component, ProgressReporter & progress);

private:
  /** Rows in memory: those of an image, or a ring of slices along one axis. */
  struct Store
  {
    T *        data = nullptr; // null for an image that must be converted
    Index      start{};
    Index      strides{};
    unsigned   axis = 0;  // of the ring
    Coordinate depth = 0; // 0 for an image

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

  /** A pass across rows. */
  struct RingPass
  {
    std::size_t                 number; // in the order
    std::vector<std::vector<T>> weights;
    Scratch<T>                  scratch{ 0 };
    std::vector<const T *>      sources{};
    Store                       store{};  // its input
    Index                       outer{};  // the position on later axes that the ring is for
    Coordinate                  next = 0; // the first slice that the ring lacks
  };

  /** Up to a band of rows that follow one another along an axis. */
  struct Band
  {
    Index      position;
    unsigned   axis;
    Coordinate rows;
  };

  Store
  InPlace(const View & view, Coordinate component, Coordinate width) const;

  void
  PlaceRings(const Source & source, Coordinate component);

  /** Fills `box` of `store` with the result of the first `rings` rings. */
  void
  Produce(std::size_t rings, const Box & box, const Store & store);

  void
  Refill(std::size_t ring, const Band & band);

  /** Lists the slices that a band reads. */
  RowSumJob<T>
  MakeJob(RingPass & ring, const Band & band) const;

  void
  SumBand(std::size_t ring, const Box & box, Band band, const Store & store);

  /** Where a band goes: into `store`, or into lines that wait for the writer. */
  Rows
  RowsOf(const Band & band, const Store & store);

  /** Has `make(rows, width)` fill a band, and takes that through any passes along rows that are due, into `rows`. */
  template <typename TMake>
  void
  Deliver(std::size_t   rings,
          const Band &  band,
          bool          fromImage,
          const Store & store,
          const Rows &  rows,
          const TMake & make);

  const PassOrder &       m_Order;
  RowFunctions<T>         m_Functions = RowFunctionsFor<T>();
  Coordinate              m_Lanes = Lanes(sizeof(T));
  std::vector<RingPass>   m_Rings;
  std::vector<RowPass<T>> m_RowPasses;
  std::size_t             m_RingsBeforeRows = 0;
  Scratch<T>              m_Lines{ 0 };

  // For the tile in hand.
  std::vector<Box>            m_Boxes;
  std::vector<Coordinate>     m_WholeWidths; // of those, up to the end of a vector
  std::vector<double>         m_RowCycles;   // of each pass
  std::optional<RowReader<T>> m_Reader;
  std::optional<RowWriter<T>> m_Writer;
  ProgressReporter *          m_Progress = nullptr;
};
} // namespace itk::fastfiltering
