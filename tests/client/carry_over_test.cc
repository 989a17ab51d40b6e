#include "client/carry_over.h"

#include <array>
#include <string>
#include <tuple>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/random.h"

namespace mpcmatch {
namespace {

using Events = std::vector<v1::SearchResponse>;

struct CarriedRow {
  uint64_t section = 0;
  uint64_t start = 0;
  std::string text;

  friend bool operator==(const CarriedRow&, const CarriedRow&) = default;
};
using CarriedRows = std::vector<CarriedRow>;

CarriedRows RandomRows(test::Random& random) {
  CarriedRows rows(random.Between(1, 12));
  for (size_t i = 1; i < rows.size(); ++i) {
    rows[i] = {rows[i - 1].section + random.Between(0, 1), i,
               std::string("abcdefgh").substr(random.Between(0, 8))};
  }
  return rows;
}

Events Framed(Events events) {
  events.emplace(events.begin())->mutable_plan();
  events.emplace(events.begin() + 1)->mutable_warning()->set_message("mind the gap");
  events.emplace_back().mutable_summary()->set_attempts(1);
  return events;
}

// Divides the rows among batches at random, and sends some texts in parts.
Events AsMatches(const CarriedRows& rows, test::Random& random) {
  Events events;
  for (const CarriedRow& row : rows) {
    if (events.empty() || !events.back().has_matches() || random.OneIn(3)) {
      events.emplace_back();
    }
    v1::MatchBatch& batch = *events.back().mutable_matches();
    if (batch.sections().empty() || *batch.sections().rbegin() != row.section) {
      batch.add_sections(row.section);
      batch.add_names(Cat("file", row.section));
    }
    batch.add_name_indexes(batch.names_size() - 1);
    batch.add_starts(row.start);
    batch.add_ends(row.start + 1);
    const bool in_parts = random.OneIn(3);
    size_t sent = in_parts ? random.Between(0, row.text.size()) : row.text.size();
    batch.add_text_sizes(sent);
    batch.mutable_texts()->append(row.text, 0, sent);
    batch.set_last_text_continues(in_parts);
    for (bool last = !in_parts; !last;) {
      v1::LinePart& part = *events.emplace_back().mutable_line_part();
      part.set_data(row.text.substr(sent, random.Between(0, 4)));
      sent += part.data().size();
      part.set_last(last = sent == row.text.size() && random.OneIn(2));
    }
  }
  return Framed(events);
}

Events AsCounts(const CarriedRows& rows, test::Random& random) {
  Events events;
  for (const CarriedRow& row : rows) {
    if (events.empty() || random.OneIn(3)) events.emplace_back();
    v1::CountBatch& batch = *events.back().mutable_counts();
    batch.add_indexes(row.section);
    batch.add_counts(row.start);
    batch.add_names(row.text);
  }
  return Framed(events);
}

Events AsPreviews(const CarriedRows& rows, test::Random& random) {
  Events events;
  for (const CarriedRow& row : rows) {
    if (events.empty() || random.OneIn(3)) events.emplace_back();
    v1::Excerpt& excerpt = *events.back().mutable_preview()->add_excerpts();
    excerpt.set_line(row.section);
    excerpt.set_start(row.start);
    excerpt.set_text(row.text);
  }
  return Framed(events);
}

constexpr std::array kFormsOfAnswer = {AsMatches, AsMatches, AsCounts, AsPreviews};

// Reads events as a caller would, and checks that they are those of one answer.
struct Listener {
  absl::Status operator()(const v1::SearchResponse& event) {
    EXPECT_EQ(event.has_line_part(), line_open);
    EXPECT_EQ(event.has_plan(), events++ == 0);
    warnings += event.has_warning() ? 1 : 0;
    attempts += event.summary().attempts();
    const v1::MatchBatch& batch = event.matches();
    for (int i = 0, at = 0; i < batch.starts_size(); at += batch.text_sizes(i++)) {
      const uint64_t section = batch.sections(batch.name_indexes(i));
      EXPECT_EQ(batch.names(batch.name_indexes(i)), Cat("file", section));
      rows.push_back({section, batch.starts(i), batch.texts().substr(at, batch.text_sizes(i))});
    }
    if (event.has_line_part()) rows.back().text += event.line_part().data();
    line_open = event.has_line_part() ? !event.line_part().last() : batch.last_text_continues();
    for (int i = 0; i < event.counts().counts_size(); ++i) {
      rows.push_back(
          {event.counts().indexes(i), event.counts().counts(i), event.counts().names(i)});
    }
    for (const v1::Excerpt& excerpt : event.preview().excerpts()) {
      rows.push_back({excerpt.line(), excerpt.start(), excerpt.text()});
    }
    return absl::OkStatus();
  }

  CarriedRows rows;
  bool line_open = false;
  int events = 0;
  int warnings = 0;
  uint32_t attempts = 0;
};

// Unless the run is `whole`, it breaks off somewhere before its summary.
absl::Status Feed(CarryOver& carry_over, Events events, bool whole, test::Random& random) {
  if (!whole) events.resize(random.Between(0, events.size() - 1));
  carry_over.BeginRun();
  for (const v1::SearchResponse& event : events) MPC_RETURN_IF_ERROR(carry_over.Take(event));
  return absl::OkStatus();
}

TEST(CarryOverTest, JoinsRunsThatBreakOffAnywhere) {
  test::Random random;
  for (int trial = 0; trial < 3000; ++trial) {
    const auto as_events = kFormsOfAnswer[trial % kFormsOfAnswer.size()];
    CarriedRows rows = RandomRows(random);
    Listener listener;
    const EventHandler handler = std::ref(listener);
    CarryOver carry_over(handler);
    const uint32_t runs = random.Between(1, 4);
    for (uint32_t run = 1; run <= runs; ++run) {
      if (random.OneIn(3)) rows.push_back({rows.back().section + 1, 0, "appended"});
      ASSERT_TRUE(Feed(carry_over, as_events(rows, random), run == runs, random).ok()) << trial;
      ASSERT_EQ(carry_over.complete(), run == runs);
    }
    ASSERT_TRUE(listener.rows == rows) << trial;
    ASSERT_EQ(std::tuple(listener.warnings, listener.attempts), std::tuple(1, runs));
  }
}

TEST(CarryOverTest, GivesTheLastRunsAnswerOrAnError) {
  test::Random random;
  int refused = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const auto as_events = kFormsOfAnswer[trial % kFormsOfAnswer.size()];
    CarriedRows rows = RandomRows(random);
    Listener listener;
    const EventHandler handler = std::ref(listener);
    CarryOver carry_over(handler);
    ASSERT_TRUE(Feed(carry_over, as_events(rows, random), /*whole=*/false, random).ok());
    const auto changed = rows.begin() + random.Between(0, rows.size() - 1);
    switch (random.Between(0, 4)) {
      case 0:
        rows.erase(changed);
        break;
      case 1:
        rows.erase(changed, rows.end());
        break;
      case 2:
        changed->start += 100;
        break;
      case 3:
        changed->text += "z";
        break;
      default:
        changed->text = changed->text.substr(0, changed->text.size() / 2);
    }
    const absl::Status status = Feed(carry_over, as_events(rows, random), /*whole=*/true, random);
    ASSERT_TRUE(status.ok() ? listener.rows == rows : absl::IsAborted(status)) << trial;
    ASSERT_EQ(carry_over.failed(), !status.ok());
    refused += status.ok() ? 0 : 1;
  }
  EXPECT_GT(refused, 500);
}

}  // namespace
}  // namespace mpcmatch
