#pragma once

/** Ends a file of vector code. Defines `Result<T> Name()` for float and double, which returns what `Select<T>()` gives
 * on the best SIMD target of this processor. */
// NOLINTBEGIN(bugprone-macro-parentheses): The arguments name templates.
#define FASTFILTERING_DISPATCH(Result, Name, Select)                                                                   \
  template <typename T>                                                                                                \
  Result<T> Name()                                                                                                     \
  {                                                                                                                    \
    HWY_EXPORT_T(Table, Select<T>);                                                                                    \
    return HWY_DYNAMIC_DISPATCH_T(Table)();                                                                            \
  }                                                                                                                    \
  template Result<float>  Name();                                                                                      \
  template Result<double> Name()
// NOLINTEND(bugprone-macro-parentheses)
