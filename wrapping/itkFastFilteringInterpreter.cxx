/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include <Python.h>

#include "itkFastFilteringBridge.h"

#if __has_include("itkPocketFFTComplexToComplexFFTImageFilter.h")
#  include "itkPocketFFTComplexToComplexFFTImageFilter.h"
using BuiltInFactory = itk::FFTImageFilterFactory<itk::PocketFFTComplexToComplexFFTImageFilter>;
#else
#  include "itkVnlComplexToComplexFFTImageFilter.h"
using BuiltInFactory = itk::FFTImageFilterFactory<itk::VnlComplexToComplexFFTImageFilter>;
#endif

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

void
FastFilteringJoinInterpreter() // NOLINT(misc-use-internal-linkage): SWIG declares it.
{
  itk::fastfiltering::SetRunner(RunUnlocked);
  // ITK registers its back ends only when Python loads ITKFFT. Any that were registered earlier keep their rank.
  BuiltInFactory::RegisterOneFactory();
}
