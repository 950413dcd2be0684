/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringConversion_h
#define itkFastFilteringConversion_h

#include "Core/Kernel.h"
#include "Engine/Operator.h"
#include "FastFilteringDetail/Bridge.h"

#include <cfenv>
#include <initializer_list>
#include <stdexcept>

/** Between ITK's terms and the engine's. */
namespace itk::fastfiltering
{
Box
ToBox(const ImageIORegion & region);

ImageIORegion
ToRegion(const Box & box, unsigned int dimension);

/** The offsets within a radius on each axis. Refuses a box that has too many pixels. */
Box
ToWindow(const std::vector<SizeValueType> & radius);

/** A view of the requested region. Refuses an image that does not hold it; `name` is the parameter's. */
View
ToView(const ImageBuffer & image, const char * name);

/** With a replicated border. */
Source
ToSource(const ImageBuffer & image, const char * name = "Input");

/** A view of an output that has just been allocated. */
View
ToTarget(const ImageBuffer & image);

Placement
ToPlacement(const Grid & grid, unsigned int dimension);

std::array<Grid::Point, MaximumDimension>
ToAxes(const Placement & placement);

/** Refuses an input that lies too far from index 0. */
void
VerifyIndices(const ImageIORegion & largest);

/** Refuses a buffer that could not fit in memory. `advice` ends the message. */
void
VerifyFits(const ImageBuffer & output, const char * advice);

/** "size 4x5 from index (0, 0)" */
std::string
RegionText(const ImageIORegion & region);

/** Refuses a border that is not valid. */
Workload
ToWorkload(const ImageBuffer & input, const ImageBuffer & output, const Border & border = {});

/** The correlation that equals ITK's convolution with a scalar image. */
Kernel
ReadKernel(const ImageBuffer & image, const char * name);

/** The same samples in their own order, on a window that starts at 0. */
Kernel
ReadTable(const ImageBuffer & image, const char * name);

/** Prints `scope` and the name of an enumerator whose values count from 0. */
std::ostream &
PrintEnumerator(std::ostream & out, const char * scope, std::initializer_list<const char *> names, unsigned int value);

/** Turns off this thread's floating-point traps while it lives. A program may have turned them on, but NaNs and
 * infinities are valid pixels, and the spare lanes of a vector hold anything. It also keeps denormal numbers, which
 * a program built with fast math would flush. */
class TrapsHeld
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(TrapsHeld);

  TrapsHeld()
  {
    std::feholdexcept(&m_Before);
  }
  ~TrapsHeld()
  {
    std::fesetenv(&m_Before);
  }

private:
  DenormalMode m_Denormals{ DenormalMode::Keep };
  std::fenv_t  m_Before{};
};

/** Calls `body`, and turns the refusals and failed allocations of the algorithms into ITK's exceptions. */
template <typename TBody>
auto
Guarded(const ProcessObject & filter, const TBody & body)
{
  const TrapsHeld held;
  try
  {
    return body();
  }
  catch (const std::invalid_argument & refusal)
  {
    throw Refusal(filter.GetNameOfClass(), refusal.what());
  }
  catch (const std::bad_alloc &)
  {
    throw MemoryAllocationError(
      __FILE__, __LINE__, std::string(filter.GetNameOfClass()) + ": out of memory.", filter.GetNameOfClass());
  }
}
} // namespace itk::fastfiltering

#endif
