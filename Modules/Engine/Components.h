#pragma once

#include "Core/Memory.h"
#include "Core/View.h"

/** Two ways to filter the components of an image one by one, without fetching a cache line for every sample. */
namespace itk::fastfiltering
{
/** The components of a row's pixels are adjacent, so they can be taken for a longer row of scalars. A filter then works
 * on all at once, with its taps along the row as many times further apart. */
View
Flattened(View view);

Source
Flattened(Source source);

Targets
Flattened(Targets targets);

/** Whether there are several components, few enough for flattened rows with a halo, and nothing that sets them apart.
 */
bool
CanFlatten(const Source & source, const Targets & targets);

/** For filters that cannot spread their taps: copies groups of a tile's components to scalar planes and back. */
class Planes
{
public:
  using Filter = std::function<void(const Source & source, const View & tile, Coordinate component)>;

  /** The planes take up to so many bytes. */
  explicit Planes(double budget)
    : m_Budget(budget)
  {}

  /** The components that share a cache line, and so are best copied together; 0 for scalars. */
  static Coordinate
  BestGroup(const View & view);

  /** Calls `filter` once for each component: on planes where they help, and otherwise on the images themselves. Each
   * output reads the offsets in `window`. */
  void
  ForEachComponent(const Source & source, const Box & window, const View & tile, const Filter & filter);

private:
  double             m_Budget;
  Scratch<std::byte> m_Inputs{ 0 };
  Scratch<std::byte> m_Outputs{ 0 };
};
} // namespace itk::fastfiltering
