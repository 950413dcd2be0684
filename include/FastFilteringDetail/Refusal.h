/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringRefusal_h
#define itkFastFilteringRefusal_h

#include "itkMacro.h"

#include <sstream>

namespace itk::fastfiltering
{
/** An error in what the user gave. Its what() is the message alone, without the source file that ITK puts first. */
class Refusal : public ExceptionObject
{
public:
  /** The message joins the parts. It names the parameter, its value and what is allowed. */
  template <typename... TParts>
  explicit Refusal(const char * filter, const TParts &... parts)
    : ExceptionObject(__FILE__, __LINE__, "", filter)
  {
    std::ostringstream message;
    ((message << filter << ": ") << ... << parts);
    this->SetDescription(message.str());
  }

  [[nodiscard]] const char *
  what() const noexcept override
  {
    return this->GetDescription();
  }
};
} // namespace itk::fastfiltering

#endif
