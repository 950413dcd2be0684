#include "Core/Interruption.h"

namespace itk::fastfiltering
{
namespace
{
void (*currentHandler)() = [] {};
} // namespace

void
CheckInterruption()
{
  currentHandler();
}

void
SetInterruptionHandler(void (*handler)())
{
  currentHandler = handler;
}
} // namespace itk::fastfiltering
