#include "coordinator/catalog/database.h"

namespace mpcmatch {

uint64_t Database::Row::Integer(size_t column) const {
  const auto* integer = std::get_if<uint64_t>(&values[column]);
  return integer == nullptr ? 0 : *integer;
}

std::string_view Database::Row::Bytes(size_t column) const {
  if (const auto* blob = std::get_if<Blob>(&values[column])) return blob->bytes;
  const auto* text = std::get_if<std::string_view>(&values[column]);
  return text == nullptr ? std::string_view() : *text;
}

absl::StatusOr<uint64_t> Database::ReadInteger(const std::string& sql,
                                               const std::vector<Value>& values) {
  uint64_t value = 0;
  MPC_RETURN_IF_ERROR(Run(sql, values, [&value](const Row& row) { value = row.Integer(0); }));
  return value;
}

absl::Status Database::Transact(const std::function<absl::Status()>& changes) {
  MPC_RETURN_IF_ERROR(Begin());
  absl::Status status = changes();
  if (status.ok()) status = Run("COMMIT");
  if (!status.ok()) RollBack();
  return status;
}

}  // namespace mpcmatch
