/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringFactory_h
#define itkFastFilteringFactory_h

#include "FastFilteringDetail/LinearOverrides.h"
#include "FastFilteringDetail/MorphologyOverrides.h"
#include "FastFilteringOverridesExport.h"
#include "itkObjectFactoryBase.h"

namespace itk
{
/** \class FastFilteringFactory
 * \brief Makes ITK's own filters faster, and leaves their results as they are.
 *
 * While this factory is registered, `New()` of these classes gives a subclass that runs FastFiltering's algorithms,
 * also within other filters:
 *
 * - GrayscaleDilateImageFilter, GrayscaleErodeImageFilter, GrayscaleMorphologicalOpeningImageFilter,
 *   GrayscaleMorphologicalClosingImageFilter, MorphologicalGradientImageFilter, BinaryDilateImageFilter,
 *   BinaryErodeImageFilter and MedianImageFilter, which give ITK's bits;
 * - MeanImageFilter, DiscreteGaussianImageFilter, RecursiveGaussianImageFilter, ConvolutionImageFilter and
 *   FFTConvolutionImageFilter, which agree with ITK to 1e-5 of the largest input.
 *
 * Where a subclass cannot promise that, it runs ITK's code. With the environment variable FASTFILTERING_VERBOSE=1, each
 * update says which it did, and why.
 *
 * The factory is in a library of its own, FastFilteringOverrides. As with all of ITK's factories, no other thread may
 * be making ITK's objects while it is registered or removed.
 *
 * \ingroup FastFiltering
 */
class FastFilteringOverrides_EXPORT FastFilteringFactory : public ObjectFactoryBase
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastFilteringFactory);

  using Self = FastFilteringFactory;
  using Superclass = ObjectFactoryBase;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkFactorylessNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastFilteringFactory);

  const char *
  GetITKSourceVersion() const override;

  const char *
  GetDescription() const override;

  /** Registers the factory, unless it is registered already. It serves the common pixel types in 2-D and 3-D. */
  static void
  RegisterOneFactory();

  /** The same, and also serves these instantiations of the classes above. */
  template <typename TFilter, typename... TOthers>
  static void
  RegisterOneFactory()
  {
    GetInstance().AddOverrides<TFilter, TOthers...>();
    RegisterOneFactory();
  }

  /** From now on `New()` gives ITK's classes again. Filters that have been made stay as they are. */
  static void
  UnRegisterOneFactory();

  /** Adds instantiations to a factory that you have made with `New()`, and register yourself. */
  template <typename... TFilters>
  void
  AddOverrides()
  {
    (this->AddOverride(typeid(TFilters),
                       typeid(fastfiltering::Override<TFilters>),
                       CreateObjectFunction<fastfiltering::Override<TFilters>>::New()),
     ...);
  }

protected:
  FastFilteringFactory();
  ~FastFilteringFactory() override = default;

  LightObject::Pointer
  CreateObject(const char * name) override;

private:
  static Self &
  GetInstance();

  void
  AddOverride(const std::type_info & stock, const std::type_info & subclass, CreateObjectFunctionBase * create);
};
} // namespace itk

#endif
