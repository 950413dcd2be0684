/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHierarchicalCorrelationImageFilterEnums_h
#define itkHierarchicalCorrelationImageFilterEnums_h

#include "FastFilteringExport.h"

#include <cstdint>
#include <ostream>

namespace itk
{
/** \class HierarchicalCorrelationImageFilterEnums
 * \brief The enumerations of HierarchicalCorrelationImageFilter.
 * \ingroup FastFiltering
 */
class HierarchicalCorrelationImageFilterEnums
{
public:
  /** Burt's types 1, 2 and 3, then the lattices of his type 4, named by their ratio. */
  enum class Type : uint8_t
  {
    Odd,
    Even,
    Fractional,
    Hexagonal2,
    HexagonalRoot3,
    SquareRoot2,
    SquareRoot5,
    HexagonalRoot7
  };

  /** What is made of a level. */
  enum class Operator : uint8_t
  {
    Smooth,
    LevelDifference,
    KernelDifference,
    ExpandDifference,
    FirstDerivative,
    SecondDerivative
  };
};

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, HierarchicalCorrelationImageFilterEnums::Type value);

extern FastFiltering_EXPORT std::ostream &
                            operator<<(std::ostream & out, HierarchicalCorrelationImageFilterEnums::Operator value);
} // namespace itk

#endif
