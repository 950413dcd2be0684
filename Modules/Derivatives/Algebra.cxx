#include "Derivatives/Algebra.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Derivatives/Algebra.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Derivatives/Scaling.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
PixelFunction
SelectMagnitude(std::size_t count)
{
  return Vectorised("their magnitude", count, 1, [count](const auto & pixels) HWY_ATTR {
    const auto unit = UnitOf(pixels, count);
    auto       sum = hn::Zero(pixels.d);
    for (std::size_t i = 0; i < count; ++i)
    {
      const auto scaled = hn::Mul(pixels[i], InverseOf(unit));
      sum = hn::MulAdd(scaled, scaled, sum);
    }
    pixels.Set(0, hn::Mul(hn::Sqrt(sum), unit));
  });
}

PixelFunction
SelectMatrixProduct(const std::vector<std::vector<double>> & matrix)
{
  return Vectorised("their weighted sums", matrix[0].size(), matrix.size(), [matrix](const auto & pixels) HWY_ATTR {
    for (std::size_t row = 0; row < matrix.size(); ++row)
    {
      auto sum = hn::Zero(pixels.d);
      for (std::size_t i = 0; i < matrix[row].size(); ++i)
      {
        sum = matrix[row][i] == 0 ? sum : hn::MulAdd(pixels.All(matrix[row][i]), pixels[i], sum);
      }
      pixels.Set(row, sum);
    }
  });
}

PixelFunction
SelectOuterProduct(std::size_t count)
{
  return Vectorised("their products", count, count * (count + 1) / 2, [count](const auto & pixels) HWY_ATTR {
    std::size_t output = 0;
    for (std::size_t row = 0; row < count; ++row)
    {
      for (std::size_t column = row; column < count; ++column)
      {
        pixels.Set(output++, hn::Mul(pixels[row], pixels[column]));
      }
    }
  });
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
HWY_EXPORT(SelectMagnitude);
HWY_EXPORT(SelectMatrixProduct);
HWY_EXPORT(SelectOuterProduct);

PixelFunction
Magnitude(std::size_t count)
{
  return HWY_DYNAMIC_DISPATCH(SelectMagnitude)(count);
}

PixelFunction
MatrixProduct(const std::vector<std::vector<double>> & matrix)
{
  return HWY_DYNAMIC_DISPATCH(SelectMatrixProduct)(matrix);
}

PixelFunction
OuterProduct(std::size_t count)
{
  return HWY_DYNAMIC_DISPATCH(SelectOuterProduct)(count);
}
} // namespace itk::fastfiltering
#endif
