#include "HadamardHaar/AxisTransform.h"
#include "Core/Text.h"

#include <numeric>

namespace itk::fastfiltering
{
Coordinate
BlockLength(const char * name, unsigned axis, Coordinate given, Coordinate length)
{
  constexpr Coordinate longest = Coordinate{ 1 } << 26;
  const Coordinate     block = given > 0 ? given : length;
  if (block > longest || (given > 0 && NextPowerOfTwo(block) != block))
  {
    Refuse(name,
           " is ",
           given,
           " on axis ",
           axis,
           ", of ",
           length,
           " pixels; a block must be a power of two, at most ",
           longest,
           '.');
  }
  return NextPowerOfTwo(block);
}

AxisTransform::AxisTransform(unsigned         axis,
                             Coordinate       blockSize,
                             bool             haar,
                             std::vector<int> last,
                             std::vector<int> order)
  : size(blockSize)
  , lastStages(std::move(last))
  , permutation(std::move(order))
{
  while (Coordinate{ 1 } << stages < size)
  {
    ++stages;
  }
  std::vector<int> plain(stages);
  std::iota(plain.begin(), plain.end(), 0);
  permutation = permutation.empty() ? plain : permutation;
  if (!std::is_permutation(plain.begin(), plain.end(), permutation.begin(), permutation.end()))
  {
    Refuse("BitPermutation is ",
           ListText(permutation),
           " on axis ",
           axis,
           "; for blocks of ",
           size,
           " it must be a permutation of ",
           ListText(plain),
           '.');
  }
  if (lastStages.empty())
  {
    lastStages = haar ? plain : std::vector<int>(stages, stages - 1);
  }
  if (!std::equal(plain.begin(), plain.end(), lastStages.begin(), lastStages.end(), [&](int band, int stage) {
        return stage >= band && stage < stages;
      }))
  {
    Refuse("LastStages is ",
           ListText(lastStages),
           " on axis ",
           axis,
           "; for blocks of ",
           size,
           " it must have ",
           stages,
           " stages, and that of band k must be from k to ",
           stages - 1,
           '.');
  }
}

int
AxisTransform::Band(Coordinate index) const
{
  int band = 0;
  while (band < stages && (index >> permutation[band]) % 2 == 0)
  {
    ++band;
  }
  return band;
}

Coordinate
AxisTransform::IndexOf(Coordinate sequency) const
{
  Coordinate index = 0;
  for (int bit = 0; bit < stages; ++bit)
  {
    index = 2 * index + ((sequency ^ (sequency >> 1)) >> bit) % 2;
  }
  return index;
}

Coordinate
AxisTransform::CountAdditions() const
{
  Coordinate count = 0;
  for (Coordinate index = 0; index < size; ++index)
  {
    count += LastStage(index) + 1;
  }
  return count;
}
} // namespace itk::fastfiltering
