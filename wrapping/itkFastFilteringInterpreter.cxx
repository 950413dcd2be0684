/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include <Python.h>

#include "FastFilteringDetail/Bridge.h"

#include <chrono>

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

unsigned long
MainThread()
{
  PyObject * const threading = PyImport_ImportModule("threading");
  PyObject * const thread = threading ? PyObject_CallMethod(threading, "main_thread", nullptr) : nullptr;
  PyObject * const number = thread ? PyObject_GetAttrString(thread, "ident") : nullptr;
  const auto       identifier = number ? PyLong_AsUnsignedLong(number) : 0;
  for (PyObject * object : { number, thread, threading })
  {
    Py_XDECREF(object);
  }
  return identifier;
}

unsigned long mainThread = 0;

/** Takes the exception that a signal's handler has raised, and lets Python raise it once it runs again. Until then it
 * would be lost: SWIG replaces it with a RuntimeError for the abort. */
void
PostponeException()
{
  PyObject * type = nullptr;
  PyObject * value = nullptr;
  PyObject * traceback = nullptr;
  PyErr_Fetch(&type, &value, &traceback);
  PyErr_NormalizeException(&type, &value, &traceback);
  Py_XDECREF(type);
  Py_XDECREF(traceback);
  const auto raise = [](void * pointer) {
    auto * const exception = static_cast<PyObject *>(pointer);
    PyErr_SetObject(reinterpret_cast<PyObject *>(Py_TYPE(exception)), exception);
    Py_DECREF(exception);
    return -1;
  };
  Py_AddPendingCall(raise, value);
}

/** Runs Python's signal handlers, and aborts if one raises. Taking the lock can mean waiting, so it is done seldom. */
void
CheckSignals()
{
  using Clock = std::chrono::steady_clock;
  static Clock::time_point next;
  if (PyThread_get_thread_ident() != mainThread || Clock::now() < next)
  {
    return;
  }
  const PyGILState_STATE before = PyGILState_Ensure();
  const bool             raised = PyErr_CheckSignals() != 0;
  if (raised)
  {
    PostponeException();
  }
  PyGILState_Release(before);
  next = Clock::now() + std::chrono::milliseconds(40);
  if (raised)
  {
    throw itk::ProcessAborted(__FILE__, __LINE__);
  }
}
} // namespace

/** Each wrapped library links its own copy of the bridge, so each calls this. */
void
FastFilteringJoinInterpreter() // NOLINT(misc-use-internal-linkage): SWIG declares it.
{
  mainThread = MainThread();
  itk::fastfiltering::SetHost({ RunUnlocked, CheckSignals });
}
