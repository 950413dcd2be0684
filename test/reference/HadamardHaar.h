#pragma once

#include "reference/Hierarchy.h"

#include <bitset>

namespace reference
{
using Matrix = std::vector<std::vector<double>>;

/** Drygajlo's Eq. 4, with both indices permuted. */
inline Matrix
FamilyMatrix(const std::vector<int> & lastStages, const std::vector<int> & permutation)
{
  const std::size_t stages = lastStages.size();
  const auto        permuted = [&](std::size_t index) {
    std::size_t result = 0;
    for (std::size_t i = 0; i < stages; ++i)
    {
      result |= ((index >> permutation[i]) % 2) << i;
    }
    return result;
  };
  Matrix matrix(std::size_t{ 1 } << stages, std::vector<double>(std::size_t{ 1 } << stages));
  for (std::size_t row = 0; row < matrix.size(); ++row)
  {
    const std::size_t m = permuted(row);
    const std::size_t used = m == 0 ? stages : lastStages[std::bitset<64>((m ^ (m - 1)) >> 1U).count()] + 1;
    for (std::size_t column = 0; column < matrix.size(); ++column)
    {
      const std::size_t n = permuted(column);
      const double      sign = std::bitset<64>(m & n & ((std::size_t{ 1 } << used) - 1)).count() % 2 == 0 ? 1 : -1;
      matrix[row][column] = m >> used == n >> used ? sign : 0;
    }
  }
  return matrix;
}

inline Matrix
Transposed(const Matrix & matrix, double factor)
{
  Matrix result = matrix;
  for (std::size_t i = 0; i < matrix.size(); ++i)
  {
    for (std::size_t j = 0; j < matrix.size(); ++j)
    {
      result[i][j] = factor * matrix[j][i];
    }
  }
  return result;
}

/** Multiplies each block along an axis by a matrix. The blocks start at `origin`. */
inline Field
ByBlocks(Field field, unsigned axis, Coordinate origin, const Matrix & matrix)
{
  return Summed(std::move(field), [=](Index position) {
    const Coordinate row = Modulo(position[axis] - origin, static_cast<Coordinate>(matrix.size()));
    Taps             taps;
    position[axis] -= row;
    for (const double weight : matrix[row])
    {
      taps.emplace_back(position, weight);
      ++position[axis];
    }
    return taps;
  });
}
} // namespace reference
