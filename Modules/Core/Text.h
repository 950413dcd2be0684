#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace itk::fastfiltering
{
template <typename... TParts>
std::string
Text(const TParts &... parts)
{
  std::ostringstream stream;
  (stream << ... << parts);
  return stream.str();
}

/** "(1, 2.5)" */
template <typename TList>
std::string
ListText(const TList & values)
{
  std::string text;
  for (const auto & value : values)
  {
    text += Text(text.empty() ? "" : ", ", value);
  }
  return '(' + text + ')';
}

/** Refuses bad input. The message names the parameter, its value and what is allowed. */
template <typename... TParts>
[[noreturn]] void
Refuse(const TParts &... parts)
{
  throw std::invalid_argument(Text(parts...));
}
} // namespace itk::fastfiltering
