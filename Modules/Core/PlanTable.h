#pragma once

#include "Core/Text.h"

namespace itk::fastfiltering
{
/** A row of the table that GetPlan() returns. Rows are joined by concatenation. An empty label continues the last. */
template <typename... TParts>
std::string
PlanRow(const std::string & label, const TParts &... parts)
{
  return Text(label, '\t', parts..., '\n');
}

/** The rows as a table of two columns. Of rows that are equal, only the last is kept. */
std::string
AlignedRows(const std::string & rows);

/** The rows as one line, for a log. */
std::string
JoinedRows(const std::string & rows);
} // namespace itk::fastfiltering
