/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "itkFastFilteringFactory.h"

#include "itkFastFilteringKeys.h"
#include "itkVersion.h"

#include <string_view>

namespace itk
{
namespace
{
template <typename... TPixels>
void
AddKeysOfTypes([[maybe_unused]] FastFilteringFactory & factory)
{
  (fastfiltering::AddKeys<TPixels, 2>(factory), ...);
  (fastfiltering::AddKeys<TPixels, 3>(factory), ...);
}

/** Whether a typeid's name, mangled or as MSVC spells it, is that of a class which can be overridden. */
bool
CanBeOverridden(std::string_view name)
{
  static const std::array<std::string_view, 13> classes{ "BinaryDilate",
                                                         "BinaryErode",
                                                         "Convolution",
                                                         "DiscreteGaussian",
                                                         "FFTConvolution",
                                                         "GrayscaleDilate",
                                                         "GrayscaleErode",
                                                         "GrayscaleMorphologicalClosing",
                                                         "GrayscaleMorphologicalOpening",
                                                         "Mean",
                                                         "Median",
                                                         "MorphologicalGradient",
                                                         "RecursiveGaussian" };
  const std::string_view                        scoped = name.substr(0, name.find("ImageFilter"));
  const std::string_view                        bare = scoped.substr(scoped.find_last_of("0123456789:") + 1);
  return scoped != name && std::find(classes.begin(), classes.end(), bare) != classes.end();
}

/** ITK takes the first answer, and this factory may have been registered before the program's own. */
bool
IsOverriddenByProgram(const char * name)
{
  for (ObjectFactoryBase * factory : ObjectFactoryBase::GetRegisteredFactories())
  {
    for (const std::string & subclass : factory->GetClassOverrideWithNames())
    {
      if (factory->GetEnableFlag(name, subclass.c_str()) && dynamic_cast<FastFilteringFactory *>(factory) == nullptr)
      {
        return true;
      }
    }
  }
  return false;
}
} // namespace

FastFilteringFactory::FastFilteringFactory()
{
  AddKeysOfTypes<FASTFILTERING_PIXEL_TYPES>(*this);
}

const char *
FastFilteringFactory::GetITKSourceVersion() const
{
  // Patch releases share the layout of these classes. For a different one, ITK would warn on every run.
  const bool fits =
    Version::GetITKMajorVersion() == ITK_VERSION_MAJOR && Version::GetITKMinorVersion() == ITK_VERSION_MINOR;
  return fits && !GetStrictVersionChecking() ? Version::GetITKSourceVersion() : ITK_SOURCE_VERSION;
}

const char *
FastFilteringFactory::GetDescription() const
{
  return "FastFiltering's overrides of ITK's morphology, medians and linear filters";
}

void
FastFilteringFactory::RegisterOneFactory()
{
  const auto registered = GetRegisteredFactories();
  if (std::find(registered.begin(), registered.end(), &GetInstance()) == registered.end())
  {
    RegisterFactory(&GetInstance());
  }
}

void
FastFilteringFactory::UnRegisterOneFactory()
{
  UnRegisterFactory(&GetInstance());
}

LightObject::Pointer
FastFilteringFactory::CreateObject(const char * name)
{
  if (!CanBeOverridden(name))
  {
    return nullptr;
  }
  if (IsOverriddenByProgram(name))
  {
    fastfiltering::ReportOverride(name, "no override", "The program has its own.");
    return nullptr;
  }
  LightObject::Pointer object = Superclass::CreateObject(name);
  if (!object)
  {
    fastfiltering::ReportOverride(name, "no override", "These types are not registered.");
  }
  return object;
}

FastFilteringFactory &
FastFilteringFactory::GetInstance()
{
  static const Pointer instance = New();
  return *instance;
}

void
FastFilteringFactory::AddOverride(const std::type_info &     stock,
                                  const std::type_info &     subclass,
                                  CreateObjectFunctionBase * create)
{
  if (!this->GetEnableFlag(stock.name(), subclass.name()))
  {
    this->RegisterOverride(stock.name(), subclass.name(), "FastFiltering", true, create);
  }
}
} // namespace itk

/** For the plug-in, and for the target FastFiltering::Accelerate. */
extern "C" FastFilteringOverrides_EXPORT void
itkFastFilteringRegisterOverrides()
{
  itk::FastFilteringFactory::RegisterOneFactory();
}
