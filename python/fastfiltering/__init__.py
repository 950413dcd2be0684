"""The command, the viewer and the Dask functions of FastFiltering. The filters themselves are in the package `itk`."""
