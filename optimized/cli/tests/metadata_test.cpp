// The command's lines in a map's metadata, among a user's own bytes.
#include <gtest/gtest.h>

#include "map/reading.hpp"

namespace keyless::cli {
namespace {

using namespace std::string_literals;

Reading reading_in(std::string_view metadata) {
  AnyMap map;
  map.set_metadata(metadata);
  return Reading::of(map);
}

std::string with_rows(std::uint64_t rows, std::string_view old) {
  Reading reading = reading_in(old);
  reading.rows = rows;
  return reading.as_metadata(old);
}

std::vector<std::string> users_own() {
  std::string every_byte;
  for (int byte = 0; byte < 256; ++byte) every_byte += static_cast<char>(byte);
  return {"",
          "no final line feed",
          "\n\n=\r\n\r",
          "a\0b\n\0"s,
          every_byte,
          "rows=7\nencoding=utf-16\nkey-column=2\nvalue-column=1\ndelimiter=|\nquotes=csv\n",
          "header=1 a\nnumbers=whole\ninput=5\n",
          "my.keyless.rows=7\n keyless.rows=7\nkeyless.rows\nkeyless.=\n",
          "keyless.dtype=int64\nkeyless.rows.of.a.later.release=7\n",
          "keyless.rows=7"};
}

TEST(Metadata, OnlyWholeLinesWithTheReservedNamesAreObeyed) {
  for (const std::string& own : users_own()) EXPECT_EQ(reading_in(own).as_metadata(), "") << own;
  const std::string lines =
      "keyless.delimiter=|\nkeyless.quotes=csv\nkeyless.encoding=cp1252\nkeyless.key-column=a=b\n"
      "keyless.value-column=3\nkeyless.header=2 a=b|c\nkeyless.numbers=whole\nkeyless.input=5\n"
      "keyless.rows=7\n";
  EXPECT_EQ(reading_in("rows=9\n" + lines + "rows=9\n").as_metadata(), lines);
}

TEST(Metadata, EveryOtherByteStaysWhereItWas) {
  for (const std::string& own : users_own()) {
    EXPECT_EQ(reading_in(own).as_metadata(own), own);
    EXPECT_EQ(with_rows(10, own), "keyless.rows=10\n" + own);
    EXPECT_EQ(with_rows(10, "keyless.rows=9\n" + own), "keyless.rows=10\n" + own);
    EXPECT_EQ(with_rows(10, "\xff\0\nkeyless.rows=9\n"s + own), "\xff\0\nkeyless.rows=10\n"s + own);
  }
}

}  // namespace
}  // namespace keyless::cli
