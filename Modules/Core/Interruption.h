#pragma once

namespace itk::fastfiltering
{
/** Set by an interpreter that hosts the filters. It throws if the user has asked the program to stop, as with Ctrl-C.
 */
inline void (*interruptionHandler)() = [] {};

/** A long loop calls this every few milliseconds, from any thread. Workers::Advance does so for a running operator. */
inline void
CheckInterruption()
{
  interruptionHandler();
}
} // namespace itk::fastfiltering
