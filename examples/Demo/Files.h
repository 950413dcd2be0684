#pragma once

#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkMetaDataObject.h"
#include "itk_zlib.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>

#include <unistd.h>

namespace demo
{
/** Captures what the libraries behind ITK's readers print, so that our error about a damaged file is one line. */
class Capture
{
public:
  Capture()
  {
    if (m_Sink == nullptr)
    {
      throw std::runtime_error("no temporary file can be made");
    }
    std::fflush(nullptr);
    dup2(fileno(m_Sink), STDOUT_FILENO);
    dup2(fileno(m_Sink), STDERR_FILENO);
  }

  Capture(const Capture &) = delete;
  Capture &
  operator=(const Capture &) = delete;

  ~Capture()
  {
    std::fflush(nullptr);
    dup2(m_Output, STDOUT_FILENO);
    dup2(m_Errors, STDERR_FILENO);
    close(m_Output);
    close(m_Errors);
    std::fclose(m_Sink);
  }

  [[nodiscard]] bool
  Mentions(const std::string & words) const
  {
    std::fflush(nullptr);
    std::string printed(4096, '\0');
    return pread(fileno(m_Sink), printed.data(), printed.size(), 0) > 0 && printed.find(words) != std::string::npos;
  }

private:
  std::FILE * m_Sink = std::tmpfile();
  int         m_Output = dup(STDOUT_FILENO);
  int         m_Errors = dup(STDERR_FILENO);
};

/** ITK's NIfTI reader takes a file that is cut short, and leaves the rest of the image zero. */
inline bool
IsShortNifti(const itk::ImageIOBase & io)
{
  std::string bits;
  std::string offset;
  if (!itk::ExposeMetaData(io.GetMetaDataDictionary(), "bitpix", bits) ||
      !itk::ExposeMetaData(io.GetMetaDataDictionary(), "vox_offset", offset) || std::stod(offset) == 0)
  {
    return false;
  }
  double            missing = std::stod(offset) + std::stod(bits) / 8 * static_cast<double>(io.GetImageSizeInPixels());
  gzFile            file = gzopen(io.GetFileName(), "rb"); // also reads what is not compressed
  std::vector<char> block(1 << 20);
  int               count = 0;
  while ((count = gzread(file, block.data(), block.size())) > 0)
  {
    missing -= count;
  }
  gzclose(file);
  return count < 0 || missing > 0;
}

inline unsigned int
ReadDimension(const std::string & path)
{
  if (!std::filesystem::exists(path))
  {
    throw std::runtime_error("there is no such file");
  }
  const Capture quiet;
  const auto    io = itk::ImageIOFactory::CreateImageIO(path.c_str(), itk::IOFileModeEnum::ReadMode);
  if (!io)
  {
    throw std::runtime_error("it is damaged, or in no format that ITK reads");
  }
  io->SetFileName(path);
  io->ReadImageInformation();
  if (IsShortNifti(*io))
  {
    throw std::runtime_error("it is damaged or cut short");
  }
  return io->GetNumberOfDimensions();
}

/** Colour is read as luminance. */
template <typename TImage>
typename TImage::Pointer
Read(const std::string & path)
{
  const Capture printed;
  auto          image = itk::ReadImage<TImage>(path);
  if (printed.Mentions("Premature end") || printed.Mentions("Corrupt")) // The JPEG reader only warns.
  {
    throw std::runtime_error("it is damaged or cut short");
  }
  return image;
}

/** Writes under another name first, so that a failure leaves no half file. */
template <typename TImage>
void
Write(const TImage * image, const std::filesystem::path & path)
{
  const std::filesystem::path partial = path.parent_path() / ("partial-" + path.filename().string());
  itk::WriteImage(image, partial.string());
  std::filesystem::rename(partial, path);
}

struct Slice
{
  std::size_t                width;
  std::vector<unsigned char> pixels;
};

/** Stretched over the grey levels, but for the brightest thousandth. */
template <typename TImage>
Slice
MiddleSlice(const TImage & image)
{
  const auto size = image.GetBufferedRegion().GetSize();
  auto       middle = image.GetBufferedRegion().GetIndex();
  for (unsigned int axis = 2; axis < TImage::ImageDimension; ++axis)
  {
    middle[axis] += size[axis] / 2;
  }
  const float *      values = &image.GetPixel(middle);
  Slice              slice{ size[0], std::vector<unsigned char>(size[0] * size[1]) };
  std::vector<float> finite;
  std::copy_if(
    values, values + slice.pixels.size(), std::back_inserter(finite), [](float value) { return std::isfinite(value); });
  std::sort(finite.begin(), finite.end());
  if (!finite.empty() && finite.back() > finite.front())
  {
    const double low = finite.front();
    const double bright = finite[finite.size() * 999 / 1000];
    const double range = (bright > low ? bright : finite.back()) - low;
    std::transform(values, values + slice.pixels.size(), slice.pixels.begin(), [&](float value) {
      return static_cast<unsigned char>(std::isfinite(value) ? std::lround(255 * std::min((value - low) / range, 1.0))
                                                             : 0);
    });
  }
  return slice;
}

inline itk::Image<unsigned char, 2>::Pointer
SideBySide(const std::vector<Slice> & slices)
{
  const std::size_t width = slices[0].width;
  const std::size_t height = slices[0].pixels.size() / width;
  auto              picture = itk::Image<unsigned char, 2>::New();
  picture->SetRegions(itk::Size<2>{ slices.size() * width, height });
  picture->Allocate();
  unsigned char * next = picture->GetBufferPointer();
  for (std::size_t y = 0; y < height; ++y)
  {
    for (const Slice & slice : slices)
    {
      next = std::copy_n(&slice.pixels[y * width], width, next);
    }
  }
  return picture;
}
} // namespace demo
