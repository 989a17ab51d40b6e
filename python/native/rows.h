#pragma once

#include <cstdint>
#include <map>
#include <string>

#include <absl/container/flat_hash_map.h>

#include "mpcctl/output/printer.h"
#include "python/native/memory_text.h"
#include "python/native/strings.h"

namespace mpcmatch::python {

// What rows need to know of their search. What it refers to must outlive each call of Rows::Add.
struct RowSetting {
  const PrintOptions& print_options;
  const MemoryText& memory_text;
  bool holds_records = false;  // A row's text is its line, or nothing, rather than its match.
};

// Matches that wait for Python, as columns. Any call may throw std::bad_alloc.
class Rows {
 public:
  // REQUIRES: CheckBatch has passed the batch.
  void Add(const v1::MatchBatch& batch, const RowSetting& setting);
  void Continue(const v1::LinePart& part);

  size_t size() const { return starts_.As<int64_t>().size(); }
  // Roughly the bytes that they take.
  size_t memory() const;
  // False while the last row lacks the rest of its line.
  bool whole() const { return !line_goes_on_; }

  // Gives up the columns, under the names that python/mpcmatch/_rows.py describes.
  std::map<std::string, Buffer> Release() &&;

 private:
  void AddRecords(const v1::MatchBatch& batch, const RowSetting& setting);
  void AddPatterns(const v1::MatchBatch& batch, const RowSetting& setting);
  void AddTexts(const v1::MatchBatch& batch);
  int32_t PatternCode(uint32_t index, const RowSetting& setting);
  bool IsCut(size_t row) const;
  bool RawIsText() const;
  Strings Texts() const;

  // An entry for each row. A column that no batch had stays empty, and stands for zeros.
  Buffer starts_, ends_, minus_, distances_, context_, pattern_codes_, record_codes_;
  Strings raw_;
  // An entry for each run of rows in one record.
  Strings records_;
  Buffer lines_, file_codes_;

  NameCodes files_;
  NameCodes patterns_;
  absl::flat_hash_map<uint32_t, int32_t> code_of_pattern_;
  bool holds_records_ = false;
  bool line_goes_on_ = false;
};

}  // namespace mpcmatch::python
