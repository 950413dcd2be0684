#include "Engine/Precision.h"

#include <cmath>

namespace itk::fastfiltering
{
Precision::Precision(const Workload & workload, double norm, bool integerKernel)
{
  const SampleTraits input = TraitsOf(workload.input);
  const SampleTraits output = TraitsOf(workload.output);
  constexpr int      floatDigits = std::numeric_limits<float>::digits;
  m_Exact = integerKernel && input.isInteger;
  m_AllowsFloat =
    input.digits <= floatDigits && output.digits <= floatDigits && (norm == 0 || (norm > 1e-20 && norm < 1e20));
  m_LargestSum = std::ldexp(std::fmax(norm, 1), input.digits);
}

double
Precision::KernelSlack() const
{
  if (m_Exact)
  {
    return 0;
  }
  return m_AllowsFloat ? 5e-7 : 1e-13;
}

SampleType
Precision::Choose(double roundings) const
{
  if (m_Exact)
  {
    if (m_LargestSum <= 0x1p24)
    {
      return SampleType::Float;
    }
    return m_LargestSum < 0x1p31 ? SampleType::Int32 : SampleType::Double;
  }
  // With the kernel's slack this stays under 0.5 / 65535, so a constant 16-bit image stays constant.
  constexpr double budget = 7e-6;
  return m_AllowsFloat && roundings * 0x1p-24 <= budget ? SampleType::Float : SampleType::Double;
}
} // namespace itk::fastfiltering
