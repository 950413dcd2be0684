#pragma once

namespace itk::fastfiltering
{
/** Throws if the user has asked the program to stop, as with Ctrl-C. A long loop calls it every few milliseconds, from
 * any thread. Workers::Advance does so for the loops of a running plan. */
void
CheckInterruption();

/** Sets what CheckInterruption calls. By default that is nothing. */
void
SetInterruptionHandler(void (*handler)());
} // namespace itk::fastfiltering
