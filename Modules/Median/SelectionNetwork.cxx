#include "Median/SelectionNetwork.h"
#include "Core/Costs.h"
#include "Median/NetworkSteps.h"
#include "Median/SortKeys.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
using Step = SelectionNetwork::Step;
constexpr Coordinate Wires = SelectionNetwork::Wires;

/** Merges two sorted lists. The first has `length` slots, a power of two, and the second the rest of `count`. */
void
AddMerge(std::vector<Step> & steps, Coordinate slot, Coordinate stride, Coordinate length, Coordinate count)
{
  if (count <= length)
  {
    return;
  }
  if (2 * length == Wires)
  {
    steps.push_back({ Step::Kind::Merge, slot, stride, Wires });
    return;
  }
  AddMerge(steps, slot, 2 * stride, length / 2, count - count / 2);
  AddMerge(steps, slot + stride, 2 * stride, length / 2, count / 2);
  steps.push_back({ Step::Kind::Exchange, slot + stride, stride, (count - 1) / 2 });
}

void
AddSort(std::vector<Step> & steps, Coordinate slot, Coordinate pixel, Coordinate count)
{
  if (count > Wires)
  {
    const Coordinate length = NextPowerOfTwo(count) / 2;
    AddSort(steps, slot, pixel, length);
    AddSort(steps, slot + length, pixel + length, count - length);
    AddMerge(steps, slot, 1, length, count);
  }
  else if (count > 0)
  {
    steps.push_back({ Step::Kind::Sort, slot, 1, count, pixel });
  }
}
} // namespace

SelectionNetwork::SelectionNetwork(Coordinate windowPixels, double wantedRank)
  : pixels(windowPixels)
  , rank(wantedRank)
  , place(PlaceOfRank(rank, pixels))
{
  // A list just over a power of two would need a whole further merge.
  const Coordinate power = NextPowerOfTwo(pixels) / 2;
  const Coordinate first = pixels > 2 * Wires && pixels - power <= power / 2 ? power : pixels - pixels / 2;
  Coordinate       pixel = 0;
  for (Half & half : halves)
  {
    half = { slots + 1, pixel == 0 ? first : pixels - first };
    AddSort(steps, half.slot, pixel, half.count);
    pixel += half.count;
    slots = half.slot + (half.count > Wires ? NextPowerOfTwo(half.count) : half.count);
  }
}

double
SelectionNetwork::Cycles(Coordinate windowPixels)
{
  // Batcher's count of comparators, for both halves.
  const auto   count = static_cast<double>(windowPixels);
  const double depth = std::log2(count / 2);
  return count * (cost::NetworkPixel + cost::Comparator * (depth * depth - depth) / 4);
}

template <typename K>
NetworkExecutor<K>::NetworkExecutor(const SelectionNetwork & network)
  : m_Network(network)
  , m_Block(std::clamp<Coordinate>(CacheBytes(1) / 3 / (network.slots * VectorBytes()), 1, 16))
  , m_Slots(m_Block * network.slots * m_Lanes)
{
  std::fill_n(m_Slots.Data(), m_Block * network.slots * m_Lanes, std::numeric_limits<K>::max());
  for (Coordinate vector = 0; vector < m_Block; ++vector)
  {
    for (const SelectionNetwork::Half & half : network.halves)
    {
      std::fill_n(
        m_Slots.Data() + (vector * network.slots + half.slot - 1) * m_Lanes, m_Lanes, std::numeric_limits<K>::lowest());
    }
  }
  for (Coordinate pixel = 0; pixel < network.pixels; ++pixel)
  {
    m_WindowOffsets.push_back(pixel * m_Block * m_Lanes);
    m_Sinking.push_back(static_cast<K>(network.place - PlaceOfRank(network.rank, network.pixels - pixel)));
  }
  m_Sinking.push_back(0);
}

template <typename K>
void
NetworkExecutor<K>::Run(const KeyBrick<K> & brick, const RowSink<K> & sink)
{
  // Several rows are taken as one, halos and all, so that short rows fill their vectors too.
  const NetworkSteps<K> steps = NetworkStepsFor<K>();
  const Coordinate      pitch = brick.strides[1];
  const Coordinate      band = CeilDivide(CacheBytes(1) / 8, pitch * static_cast<Coordinate>(sizeof(K)));
  K * const             results = m_Results.Hold(band * pitch);
  K * const             windows = m_Windows.Hold(brick.hasNaNs ? m_WindowOffsets.back() + m_Block * m_Lanes : 0);
  ForEachPosition({ {}, brick.tileSize }, 2, [&](Index first) {
    for (; first[1] < brick.tileSize[1]; first[1] += band)
    {
      const Coordinate rows = std::min(band, brick.tileSize[1] - first[1]);
      const Coordinate vectors = CeilDivide((rows - 1) * pitch + brick.tileSize[0], m_Lanes);
      const K * const  keys = brick.keys + Dot(first, brick.strides);
      for (Coordinate done = 0; done < vectors; done += m_Block)
      {
        WindowBlock<K> block{ keys + done * m_Lanes, brick.offsets.data(), std::min(m_Block, vectors - done) };
        if (brick.hasNaNs)
        {
          steps.replaceNaNs(block, m_Network.pixels, m_Sinking.data(), windows, m_WindowOffsets.data());
          block = { windows, m_WindowOffsets.data(), block.vectors };
        }
        steps.select(m_Network, block, m_Slots.Data(), results + done * m_Lanes);
      }
      sink(first, rows, results);
    }
  });
}

#define FASTFILTERING_INSTANTIATE(K) template class NetworkExecutor<K>;
FASTFILTERING_FOR_EACH_KEY_TYPE(FASTFILTERING_INSTANTIATE)
} // namespace itk::fastfiltering
