#include "Core/PlanTable.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace itk::fastfiltering
{
namespace
{
using Cells = std::pair<std::string, std::string>;

std::vector<Cells>
Split(const std::string & rows)
{
  std::vector<Cells> table;
  std::istringstream stream(rows);
  for (std::string line; std::getline(stream, line);)
  {
    const std::size_t tab = line.find('\t');
    const Cells       cells =
      tab == std::string::npos ? Cells{ "Method", line } : Cells{ line.substr(0, tab), line.substr(tab + 1) };
    table.erase(std::remove(table.begin(), table.end(), cells), table.end());
    table.push_back(cells);
  }
  return table;
}
} // namespace

std::string
AlignedRows(const std::string & rows)
{
  const std::vector<Cells> table = Split(rows);
  std::size_t              width = 0;
  for (const auto & [label, value] : table)
  {
    width = std::max(width, label.size());
  }
  std::string text;
  for (const auto & [label, value] : table)
  {
    text += Text(text.empty() ? "" : "\n", label, std::string(width + 2 - label.size(), ' '), value);
  }
  return text;
}

std::string
JoinedRows(const std::string & rows)
{
  std::string text;
  for (const auto & [label, value] : Split(rows))
  {
    text += Text(text.empty() ? "" : "; ", label, label.empty() ? "" : ": ", value);
  }
  return text;
}
} // namespace itk::fastfiltering
