/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
/* The plug-in for ITK_AUTOLOAD_PATH.
 *
 * It has no itkLoad(), since that must return a factory even to a host that we cannot serve. A second ITK, loaded for
 * that, would have a clock of modifications of its own, and would ignore the host's limit on threads. So this library
 * needs nothing but C, and loads the overrides only if the ITK that they were built for is in the process already.
 * That library's name holds its minor version. */

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

__attribute__((constructor)) static void
Load(void)
{
  if (dlopen(ITK_LIBRARY, RTLD_LAZY | RTLD_NOLOAD) == NULL)
  {
    fputs("FastFiltering: not loaded: this program does not use " ITK_LIBRARY
          ". Its ITK is static, or of another version.\n",
          stderr);
    return;
  }
  void * const overrides = dlopen(OVERRIDES_LIBRARY, RTLD_NOW | RTLD_NODELETE);
  void (*registerOverrides)(void) =
    overrides != NULL ? (void (*)(void))dlsym(overrides, "itkFastFilteringRegisterOverrides") : NULL;
  if (registerOverrides == NULL)
  {
    fprintf(stderr, "FastFiltering: not loaded: %s\n", dlerror());
    return;
  }
  registerOverrides();

  const char * const pending = getenv("FASTFILTERING_PENDING"); // from ./run accelerate
  if (pending != NULL)
  {
    remove(pending);
  }
}
