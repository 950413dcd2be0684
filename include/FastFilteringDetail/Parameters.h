/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringParameters_h
#define itkFastFilteringParameters_h

#include "FastFilteringDetail/Refusal.h"
#include "itkObject.h"

#include <algorithm>
#include <sstream>
#include <vector>

/** Internal: parameters that ITK's macros cannot take, such as lists. */
namespace itk::fastfiltering
{
template <typename T>
void
SetIfChanged(const Object & filter, T & member, const T & value)
{
  if (member != value)
  {
    member = value;
    filter.Modified();
  }
}

/** Returns `number`, or refuses it if it is not below `count`. */
inline std::size_t
VerifyBelow(const Object & filter, const char * name, std::size_t number, std::size_t count)
{
  if (count == 0)
  {
    throw Refusal(filter.GetNameOfClass(), name, " is ", number, ", but there are none; has the filter been updated?");
  }
  if (number >= count)
  {
    throw Refusal(filter.GetNameOfClass(), name, " is ", number, "; it must be less than ", count, '.');
  }
  return number;
}

inline std::size_t
VerifyAxis(const Object & filter, std::size_t axis, std::size_t dimension)
{
  return VerifyBelow(filter, "the axis", axis, dimension);
}

template <typename T>
void
SetOnAxis(const Object & filter, std::vector<T> & members, unsigned int axis, const T & value)
{
  SetIfChanged(filter, members[VerifyAxis(filter, axis, members.size())], value);
}

/** "[[1, 2], []]" */
template <typename T>
std::string
Printed(const std::vector<T> & values)
{
  std::ostringstream stream;
  for (const T & value : values)
  {
    stream << (&value == values.data() ? "" : ", ");
    if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>)
    {
      stream << value;
    }
    else
    {
      stream << Printed(value);
    }
  }
  return '[' + stream.str() + ']';
}

/** An image of these samples, in raster order. */
template <typename TImage>
typename TImage::Pointer
ToImage(const typename TImage::SizeType & size, const std::vector<double> & samples)
{
  auto image = TImage::New();
  image->SetRegions(size);
  image->Allocate();
  std::copy(samples.begin(), samples.end(), image->GetBufferPointer());
  return image;
}
} // namespace itk::fastfiltering

#endif
