/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include <Python.h>

#include "itkFastFilteringBridge.h"

namespace
{
/** Lets other Python threads run, whether or not the installed ITK has released the lock already.
 * Python observers take it again by themselves. */
void
RunUnlocked(const std::function<void()> & work)
{
  struct Unlocked
  {
    PyGILState_STATE before = PyGILState_Ensure();
    PyThreadState *  thread = PyEval_SaveThread();

    ~Unlocked()
    {
      PyEval_RestoreThread(thread);
      PyGILState_Release(before);
    }
  };
  const Unlocked unlocked;
  work();
}
} // namespace

/** Each wrapped library links its own copy of the bridge, so each calls this. */
void
FastFilteringJoinInterpreter() // NOLINT(misc-use-internal-linkage): SWIG declares it.
{
  itk::fastfiltering::SetRunner(RunUnlocked);
}
