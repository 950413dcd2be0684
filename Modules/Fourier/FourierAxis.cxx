#include "Fourier/FourierAxis.h"

namespace itk::fastfiltering
{
std::vector<int>
Radices(Coordinate length)
{
  std::vector<int> radices;
  for (const int radix : { 7, 5, 3, 8, 4, 2 })
  {
    // 4 x 4 is faster than 8 x 2.
    for (; length % radix == 0 && (radix != 8 || length != 16); length /= radix)
    {
      radices.push_back(radix);
    }
  }
  return radices;
}

Coordinate
FourierLength(Coordinate length)
{
  Coordinate best = NextPowerOfTwo(length);
  for (Coordinate sevens = 1; sevens < best; sevens *= 7)
  {
    for (Coordinate fives = sevens; fives < best; fives *= 5)
    {
      for (Coordinate odd = fives; odd < best; odd *= 3)
      {
        best = std::min(best, odd * NextPowerOfTwo((length + odd - 1) / odd));
      }
    }
  }
  return best;
}

template <typename T>
FourierAxis<T>::FourierAxis(Coordinate length, bool isRightAngle)
  : isCyclic(!isRightAngle)
{
  // Each block is a remainder modulo z^n - w, where w is exp(-2 pi i turns).
  std::vector<double> turns{ isRightAngle ? -0.25 : 0 };
  for (const int radix : Radices(length))
  {
    Stage               stage{ radix, length /= radix, {} };
    std::vector<double> factors;
    for (const double turn : turns)
    {
      for (int k = 0; k < radix; ++k)
      {
        factors.push_back((turn + k) / radix);
      }
      for (int chunk = 1; chunk < radix; ++chunk)
      {
        stage.twiddles.emplace_back(std::polar(1.0, -2 * Pi * turn * chunk / radix));
      }
    }
    stages.push_back(std::move(stage));
    turns = std::move(factors);
  }
}

template struct FourierAxis<float>;
template struct FourierAxis<double>;
} // namespace itk::fastfiltering
