/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringMacro_h
#define itkFastFilteringMacro_h

#include "itkFixedArray.h"
#include "itkMacro.h"

/** Set<name>To<value>(), for a parameter of the type <name>Enum. */
#define fastFilteringEnumeratorMacro(name, value)                                                                      \
  void Set##name##To##value()                                                                                          \
  {                                                                                                                    \
    this->Set##name(name##Enum::value);                                                                                \
  }                                                                                                                    \
  ITK_MACROEND_NOOP_STATEMENT

/** Set and Get for a parameter with a value for each axis. The setter also takes one value for all. */
#define fastFilteringPerAxisMacro(name, arrayType, valueType)                                                          \
  itkSetMacro(name, arrayType);                                                                                        \
  void Set##name(valueType value)                                                                                      \
  {                                                                                                                    \
    this->Set##name(MakeFilled<arrayType>(value));                                                                     \
  }                                                                                                                    \
  itkGetConstReferenceMacro(name, arrayType)

/** Set and Get for an input of any scalar type, which is converted at run time. */
#define fastFilteringScalarInputMacro(name)                                                                            \
  void Set##name(const ImageBase<ImageDimension> * image)                                                              \
  {                                                                                                                    \
    this->ProcessObject::SetInput(#name, const_cast<ImageBase<ImageDimension> *>(image));                              \
  }                                                                                                                    \
  const ImageBase<ImageDimension> * Get##name() const                                                                  \
  {                                                                                                                    \
    return static_cast<const ImageBase<ImageDimension> *>(this->ProcessObject::GetInput(#name));                       \
  }                                                                                                                    \
  ITK_MACROEND_NOOP_STATEMENT

#endif
