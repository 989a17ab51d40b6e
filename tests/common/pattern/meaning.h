#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <gtest/gtest.h>

#include "common/pattern/parser.h"
#include "common/pattern/tree_codec.h"

namespace mpcmatch {

inline const PatternOptions kAsHex = {.syntax = Syntax::kHex};

inline std::string SpellBytes(const ByteSet& bytes) {
  if (bytes.all()) return "?";
  if (bytes.count() > 128) return Cat("^", SpellBytes(~bytes));
  std::string members;
  for (int byte = 0; byte < 256; ++byte) {
    if (bytes[byte]) members += static_cast<char>(byte);
  }
  return members.size() == 1 ? members : Cat("<", members, ">");
}

inline absl::Status CheckPattern(std::string_view source, const PatternOptions& options) {
  const std::optional<PatternFault> fault = CheckPatterns({&source, 1}, options);
  return fault ? fault->error : absl::OkStatus();
}

inline std::string SpellTree(const Expression& node) {
  std::string parts;
  for (const Expression& part : node.parts()) {
    parts +=
        Cat(parts.empty() || node.kind() != Expression::Kind::kChoice ? "" : "|", SpellTree(part));
  }
  if (node.kind() == Expression::Kind::kSequence) return parts;
  if (node.kind() == Expression::Kind::kChoice) return Cat("(", parts, ")");
  if (node.kind() == Expression::Kind::kAssertion) return "@";
  if (node.is_set())
    return Cat(SpellBytes(node.set().bytes), node.set().code_points.empty() ? "" : "U");
  const Counts counts = node.counts();
  return Cat(node.body().is_set() ? parts : Cat("(", parts, ")"), "{", counts.min, ",",
             counts.bounded() ? Cat(counts.max) : "", node.greed() == Greed::kLazy ? "}?" : "}");
}

// The bytes that each element accepts, with " * " between pieces; or the error. A pattern that is
// not flat is spelled after "tree ", with @ for an assertion and U after a set that has code
// points.
inline std::string Meaning(std::string_view source, const PatternOptions& options = {}) {
  const absl::StatusOr<PatternSet> set = ParsePatterns({&source, 1}, options);
  EXPECT_EQ(set.status(), CheckPattern(source, options));
  if (!set.ok()) return std::string(set.status().message());
  if (std::string_view tree = set->TreeOf(0); !tree.empty())
    return "tree " + SpellTree(DecodeTree(tree).value().root);
  const Pattern pattern = set->At(0);
  std::string meaning;
  for (const Piece& piece : pattern.outline.pieces) {
    if (piece.begin > 0) meaning += " * ";
    for (const Element element : pattern.ElementsOf(piece)) {
      meaning += SpellBytes(pattern.outline.alphabet.AcceptedBy(element.symbol()));
      if (element.plus()) meaning += "+";
    }
  }
  return meaning;
}

inline void ExpectRefusal(std::string_view source, size_t offset, std::string_view reason,
                          const PatternOptions& options = {}) {
  const absl::Status status = CheckPattern(source, options);
  const std::string message(status.message());
  EXPECT_TRUE(absl::IsInvalidArgument(status)) << source.substr(0, 80);
  EXPECT_NE(message.find(Cat(", offset ", offset, ": ")), std::string::npos) << message;
  EXPECT_NE(message.find(reason), std::string::npos) << message;
}

inline std::string Repeated(std::string_view part, size_t count) {
  std::string whole;
  for (size_t i = 0; i < count; ++i) whole += part;
  return whole;
}

}  // namespace mpcmatch
