// Functions from trees to trees.
#pragma once

#include "common/pattern/expression.h"

namespace mpcmatch {

// Matches what `expression` does, with the characters in the opposite order.
Expression Reversed(const Expression& expression);

// For a text that is read as bytes: each code point becomes its bytes in UTF-8.
Expression SpelledInUtf8(const Expression& expression);

// Likewise for UTF-16LE. A byte stands for the code point of its value, a set that has all bytes
// beyond ASCII also for every unit beyond those, and a gap of any bytes is twice as long.
Expression SpelledInUtf16(const Expression& expression);

}  // namespace mpcmatch
