#pragma once

#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>

#if __has_include(<unistd.h>)
#  include <unistd.h>
#endif

namespace demo
{
/** Hides what the libraries behind ITK's readers print about a damaged file, so that our error is one line. */
class QuietErrors
{
public:
#if __has_include(<unistd.h>)
  QuietErrors()
  {
    if (m_Sink != nullptr)
    {
      dup2(fileno(m_Sink), STDERR_FILENO);
    }
  }

  ~QuietErrors()
  {
    dup2(m_Saved, STDERR_FILENO);
    close(m_Saved);
    if (m_Sink != nullptr)
    {
      std::fclose(m_Sink);
    }
  }

  /** Some readers only warn of a short file, and fill the rest with zeros. */
  [[nodiscard]] bool
  Mentions(const std::string & word) const
  {
    std::string printed(4096, '\0');
    return m_Sink != nullptr && pread(fileno(m_Sink), printed.data(), printed.size(), 0) > 0 &&
           printed.find(word) != std::string::npos;
  }

private:
  int         m_Saved = dup(STDERR_FILENO);
  std::FILE * m_Sink = std::tmpfile();
#endif
};

inline unsigned int
ReadDimension(const std::string & path)
{
  if (!std::filesystem::exists(path))
  {
    throw std::runtime_error("there is no such file");
  }
  const QuietErrors quiet;
  const auto        io = itk::ImageIOFactory::CreateImageIO(path.c_str(), itk::IOFileModeEnum::ReadMode);
  if (!io)
  {
    throw std::runtime_error("it is damaged, or in no format that ITK reads");
  }
  io->SetFileName(path);
  io->ReadImageInformation();
  return io->GetNumberOfDimensions();
}

/** Colour is read as luminance. */
template <typename TImage>
typename TImage::Pointer
Read(const std::string & path)
{
  const QuietErrors quiet;
  return itk::ReadImage<TImage>(path);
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

/** The middle slices of two images side by side, each stretched over the grey levels. */
template <typename TImage>
auto
SideBySide(const TImage & left, const TImage & right)
{
  const auto size = left.GetBufferedRegion().GetSize();
  const auto picture = itk::Image<unsigned char, 2>::New();
  picture->SetRegions(itk::Size<2>{ 2 * size[0], size[1] });
  picture->Allocate();

  auto middle = left.GetBufferedRegion().GetIndex();
  for (unsigned int axis = 2; axis < TImage::ImageDimension; ++axis)
  {
    middle[axis] += size[axis] / 2;
  }
  for (const std::size_t side : { 0, 1 })
  {
    const float * slice = &(side == 0 ? left : right).GetPixel(middle);
    float         low = HUGE_VALF;
    float         high = -HUGE_VALF;
    std::for_each(slice, slice + size[0] * size[1], [&](float value) {
      low = std::isfinite(value) ? std::min(low, value) : low;
      high = std::isfinite(value) ? std::max(high, value) : high;
    });
    for (std::size_t y = 0; y < size[1]; ++y)
    {
      std::transform(slice + y * size[0],
                     slice + (y + 1) * size[0],
                     picture->GetBufferPointer() + (2 * y + side) * size[0],
                     [&](float value) {
                       return static_cast<unsigned char>(
                         std::isfinite(value) && high > low ? std::lround(255 * ((value - low) / (high - low))) : 0);
                     });
    }
  }
  return picture;
}
} // namespace demo
