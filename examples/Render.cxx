// Joins a filter to a VTK pipeline, and renders a smoothed surface in a window, or into a PNG file with no display.
#include "itkFastGaussianImageFilter.h"
#include "itkImageFileReader.h"
#include "itkVTKImageExport.h"

#include <vtkActor.h>
#include <vtkCamera.h>
#include <vtkFlyingEdges3D.h>
#include <vtkImageData.h>
#include <vtkImageImport.h>
#include <vtkInteractorStyleTrackballCamera.h>
#include <vtkPNGWriter.h>
#include <vtkPolyDataMapper.h>
#include <vtkRenderWindow.h>
#include <vtkRenderWindowInteractor.h>
#include <vtkRenderer.h>
#include <vtkWindowToImageFilter.h>

namespace
{
// VTK then updates the ITK pipeline when it needs to, and reads its pixels where they lie.
void
Join(itk::VTKImageExportBase & from, vtkImageImport & to)
{
  to.SetCallbackUserData(from.GetCallbackUserData());
  to.SetUpdateInformationCallback(from.GetUpdateInformationCallback());
  to.SetPipelineModifiedCallback(from.GetPipelineModifiedCallback());
  to.SetWholeExtentCallback(from.GetWholeExtentCallback());
  to.SetSpacingCallback(from.GetSpacingCallback());
  to.SetOriginCallback(from.GetOriginCallback());
  to.SetDirectionCallback(from.GetDirectionCallback());
  to.SetScalarTypeCallback(from.GetScalarTypeCallback());
  to.SetNumberOfComponentsCallback(from.GetNumberOfComponentsCallback());
  to.SetPropagateUpdateExtentCallback(from.GetPropagateUpdateExtentCallback());
  to.SetUpdateDataCallback(from.GetUpdateDataCallback());
  to.SetDataExtentCallback(from.GetDataExtentCallback());
  to.SetBufferPointerCallback(from.GetBufferPointerCallback());
}
} // namespace

int
main(int argc, char * argv[])
try
{
  if (argc != 2 && argc != 3)
  {
    std::cerr << "Usage: Render VOLUME [PICTURE.png]\n";
    return EXIT_FAILURE;
  }
  using ImageType = itk::Image<float, 3>;
  const auto gaussian = itk::FastGaussianImageFilter<ImageType>::New();
  gaussian->SetInput(itk::ReadImage<ImageType>(argv[1]));
  gaussian->SetSigma(1.5);

  const auto exporter = itk::VTKImageExport<ImageType>::New();
  exporter->SetInput(gaussian->GetOutput());
  const vtkNew<vtkImageImport> importer;
  Join(*exporter, *importer);
  importer->Update();
  const bool isShared = importer->GetOutput()->GetScalarPointer() == gaussian->GetOutput()->GetBufferPointer();
  std::cout << (isShared ? "VTK shares the filter's pixels\n" : "VTK has copied the pixels\n");

  const double *                 range = importer->GetOutput()->GetScalarRange();
  const vtkNew<vtkFlyingEdges3D> surface;
  surface->SetInputConnection(importer->GetOutputPort());
  surface->SetValue(0, range[0] + 0.15 * (range[1] - range[0]));
  const vtkNew<vtkPolyDataMapper> mapper;
  mapper->SetInputConnection(surface->GetOutputPort());
  mapper->ScalarVisibilityOff();
  const vtkNew<vtkActor> actor;
  actor->SetMapper(mapper);

  const vtkNew<vtkRenderer> renderer;
  renderer->AddActor(actor);
  renderer->GetActiveCamera()->SetPosition(0.6, -1, 0.2); // In ITK's space, x is to the left and y to the back.
  renderer->GetActiveCamera()->SetViewUp(0, 0, 1);
  renderer->ResetCamera();
  renderer->GetActiveCamera()->Zoom(1.4);
  const vtkNew<vtkRenderWindow> window;
  window->AddRenderer(renderer);
  window->SetSize(400, 400);
  if (argc == 2)
  {
    const vtkNew<vtkRenderWindowInteractor> interactor;
    interactor->SetInteractorStyle(vtkNew<vtkInteractorStyleTrackballCamera>());
    interactor->SetRenderWindow(window);
    interactor->Start();
    return EXIT_SUCCESS;
  }
  window->OffScreenRenderingOn();
  const vtkNew<vtkWindowToImageFilter> picture;
  picture->SetInput(window);
  const vtkNew<vtkPNGWriter> writer;
  writer->SetInputConnection(picture->GetOutputPort());
  writer->SetFileName(argv[2]);
  writer->Write();
  return writer->GetErrorCode() == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
