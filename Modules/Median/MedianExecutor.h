#pragma once

#include "Core/Kernel.h"
#include "Engine/Operator.h"
#include "Median/ColumnHistograms.h"
#include "Median/Median.h"
#include "Median/SelectionNetwork.h"
#include "Median/SlidingHistogram.h"
#include "Median/SortKeys.h"

namespace itk::fastfiltering
{
/** What the tiles of one median share. */
struct MedianPlan
{
  Kernel                          members;
  double                          rank;
  SampleType                      type; // in which the pixels are compared
  MedianMethod                    method = MedianMethod::Network;
  std::optional<SelectionNetwork> network{};
  OperatorPointer                 counter{}; // the sum under the element, where that is the faster way for a mask
};

/** Reads a tile as sort keys, has one of the methods fill it, and writes it. */
template <typename K>
class MedianExecutor
{
public:
  explicit MedianExecutor(const MedianPlan & plan);

  void
  Run(const Source & source, const View & tile, Coordinate component, ProgressReporter & progress);

private:
  /** Fills what it can of a tile without a brick. Returns the parts that are left. */
  template <typename T>
  Boxes
  FillUnbuffered(const Source & source, const View & tile) const;

  /** Spends `sampleCycles` for each pixel. */
  template <typename T>
  void
  FillFromBrick(const Source &     source,
                const View &       tile,
                Coordinate         component,
                ProgressReporter & progress,
                double             sampleCycles);

  void
  PlaceBrick(const Index & tileSize);

  void
  Select(Workers & workers, const RowSink<K> & sink);

  /** For a mask. The result is the low value wherever the window has enough of that. */
  void
  Count(KeyPair<K> values, Workers & workers, const RowSink<K> & sink);

  const MedianPlan &                m_Plan;
  SampleTraits                      m_Traits = TraitsOf(m_Plan.type);
  KeyFunctions<K>                   m_Keys = KeyFunctionsFor<K>();
  KeyBrick<K>                       m_Brick;
  Scratch<K>                        m_Memory{ 0 };
  Scratch<K>                        m_Results{ 0 };
  Scratch<std::int32_t>             m_Counts{ 0 };
  std::optional<NetworkExecutor<K>> m_Network;
  SlidingHistogram<K>               m_Histogram;
  ColumnHistograms                  m_Columns;
};
} // namespace itk::fastfiltering
