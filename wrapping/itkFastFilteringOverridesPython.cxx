/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include <Python.h>

#include "itkFastFilteringFactory.h"
#include "itkSingleton.h"

namespace
{
PyObject *
SetRegistered(PyObject *, PyObject * registered)
{
  registered == Py_True ? itk::FastFilteringFactory::RegisterOneFactory()
                        : itk::FastFilteringFactory::UnRegisterOneFactory();
  return Py_NewRef(Py_None);
}

std::array<PyMethodDef, 2> methods{ { { "set_registered", SetRegistered, METH_O, nullptr }, {} } };

PyModuleDef definition{ PyModuleDef_HEAD_INIT, "_overrides", nullptr, -1, methods.data(), {}, {}, {}, {} };
} // namespace

/** Like each of ITK's modules, this one has its own copy of ITKCommon, and takes the global state from the first. */
PyMODINIT_FUNC
PyInit__overrides() // NOLINT(bugprone-reserved-identifier): Python looks for this name.
{
  using GetIndex = itk::SingletonIndex * (*)();
  auto * const functions = static_cast<GetIndex *>(PyCapsule_Import("itk._ITKCommonPython._C_API", 0));
  if (functions == nullptr)
  {
    return nullptr;
  }
  itk::SingletonIndex::SetInstance(functions[0]());
  itk::ObjectFactoryBase::Initialize();
  return PyModule_Create(&definition);
}
