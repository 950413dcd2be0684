#pragma once

#include "Engine/Interleaver.h"
#include "Engine/Map.h"

namespace itk::fastfiltering
{
/** A row of each of several views of scalars. Rows of the work type are used where they lie; others are converted. */
template <typename T>
class ConvertedRows
{
public:
  ConvertedRows(const Targets & views, Coordinate widest)
    : m_Views(views)
    , m_Pitch(RoundUpToOdd(widest, Lanes(sizeof(T))))
    , m_Rows(views.size())
  {
    for (std::size_t i = 0; i < views.size(); ++i)
    {
      if (!views[i].StridesAs<T>())
      {
        m_Converted.push_back({ i, LoaderFor<T>(views[i].type), StorerFor<T>(views[i].type) });
      }
    }
    View pixels = views[0];
    pixels.components = 0;
    for (const View & view : views)
    {
      pixels.components += view.data == pixels.data + pixels.components * BytesOf(view.type) ? 1 : 0;
    }
    if (views.size() > 1 && pixels.components == static_cast<Coordinate>(views.size()) &&
        pixels.strides[0] == pixels.components * BytesOf(pixels.type))
    {
      m_Interleaver.emplace(pixels);
    }
    m_Scratch.Hold(static_cast<Coordinate>(m_Converted.size()) * m_Pitch);
  }

  /** The rows from `position` on. Unless they are loaded, their values are undefined. */
  T * const *
  At(const Index & position, Coordinate width, bool load)
  {
    std::transform(m_Views.begin(), m_Views.end(), m_Rows.begin(), [&](const View & view) {
      return reinterpret_cast<T *>(view.At(position));
    });
    T * line = m_Scratch.Data();
    for (Converted & row : m_Converted)
    {
      row.pixels = reinterpret_cast<std::byte *>(std::exchange(m_Rows[row.view], line));
      load ? row.load(row.pixels, m_Views[row.view].strides[0], width, line) : void();
      line += m_Pitch;
    }
    return m_Rows.data();
  }

  /** Writes back the rows that At gave last. */
  void
  Store(const Index & position, Coordinate width)
  {
    if (m_Interleaver)
    {
      m_Interleaver->Write(position, width, m_Scratch.Data(), m_Pitch);
      return;
    }
    for (const Converted & row : m_Converted)
    {
      row.store(m_Rows[row.view], width, row.pixels, m_Views[row.view].strides[0]);
    }
  }

private:
  struct Converted
  {
    std::size_t      view;
    LoadFunction<T>  load;
    StoreFunction<T> store;
    std::byte *      pixels = nullptr;
  };

  const Targets &        m_Views;
  Coordinate             m_Pitch;
  std::vector<T *>       m_Rows;
  std::vector<Converted> m_Converted;
  Scratch<T>             m_Scratch{ 0 };

  std::optional<Interleaver<T>> m_Interleaver; // where the views are all the components of one image
};

/** Writes a pixel function of some rows into scalar targets, one for each of its outputs. */
template <typename T>
class RowMapper
{
public:
  RowMapper(const PixelFunction & function, const Targets & targets, Coordinate widest)
    : m_Function(function)
    , m_Outputs(targets, widest)
  {}

  void
  Write(const Index & position, Coordinate width, const T * const * inputs)
  {
    m_Function.Apply(inputs, m_Outputs.At(position, width, m_Function.updates), width);
    m_Outputs.Store(position, width);
  }

private:
  const PixelFunction & m_Function;
  ConvertedRows<T>      m_Outputs;
};
} // namespace itk::fastfiltering
