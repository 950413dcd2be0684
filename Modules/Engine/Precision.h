#pragma once

#include "Engine/Operator.h"

namespace itk::fastfiltering
{
/** What the accuracy contract asks of a linear filter on given pixel types. */
class Precision
{
public:
  /** `norm` is the sum of the kernel's magnitudes. */
  Precision(const Workload & workload, double norm, bool integerKernel);

  /** Integer kernels on integer pixels give exact results. */
  [[nodiscard]] bool
  IsExact() const
  {
    return m_Exact;
  }

  /** Whether float could serve an inexact result. */
  [[nodiscard]] bool
  AllowsFloat() const
  {
    return m_AllowsFloat;
  }

  /** How far a factorised kernel may be from the given one, relative to the norm. */
  [[nodiscard]] double
  KernelSlack() const;

  /** The fastest type that meets the contract, for sums that err by so many roundings of norm * max|in|. */
  [[nodiscard]] SampleType
  Choose(double roundings) const;

private:
  bool   m_Exact;
  bool   m_AllowsFloat;
  double m_LargestSum;
};

/** The type in which to hold real results between operators. */
inline SampleType
RealType(const Workload & workload)
{
  return Precision(workload, 1, false).Choose(1);
}

/** The narrowest real type that holds every value of the input and of the output, or else double. */
inline SampleType
ExactRealType(const Workload & workload)
{
  return FitsFloat(workload.input) && FitsFloat(workload.output) ? SampleType::Float : SampleType::Double;
}

/** The type for a filter that only picks among the pixels: their own, if rows can be read and written in it. */
inline SampleType
ComparisonType(const Workload & workload)
{
  if (workload.input != workload.output || workload.input == SampleType::LongDouble)
  {
    return ExactRealType(workload);
  }
  return workload.input == SampleType::Bool ? SampleType::UInt8 : workload.input;
}
} // namespace itk::fastfiltering
