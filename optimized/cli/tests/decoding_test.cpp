// Characters of every length in every Unicode form, cut at every place by the edge of a buffer.
#include "table/decoding.hpp"

#include <gtest/gtest.h>

#include <array>

#include "table/input_error.hpp"

namespace keyless::table {
namespace {

struct UnicodeForm {
  const char* name;
  unsigned unit_bytes;
  bool big_endian;
};

constexpr std::array unicode_forms{
    UnicodeForm{"UTF-16LE", 2, false}, UnicodeForm{"UTF-16BE", 2, true},
    UnicodeForm{"UTF-32LE", 4, false}, UnicodeForm{"UTF-32BE", 4, true}};

/// The first and last character of each length, and those around the surrogates, in each form. In
/// UTF-16, U+0A0D is a line end's two bytes.
#define KEYLESS_EDGES(prefix) \
  prefix##"key\t\x7F\u0080\u07FF\u0800\u0A0D\uD7FF\uE000\uFEFF\uFFFD\U00010000\U0010FFFF\r\n"
constexpr std::u8string_view edges_8 = KEYLESS_EDGES(u8);
constexpr std::u16string_view edges_16 = KEYLESS_EDGES(u);
constexpr std::u32string_view edges_32 = KEYLESS_EDGES(U);

template <class Units>
std::string in_form(const UnicodeForm& form, const Units& units) {
  std::string bytes;
  for (const std::uint32_t unit : units) {
    for (unsigned i = 0; i < form.unit_bytes; ++i) {
      bytes += static_cast<char>(unit >> 8 * (form.big_endian ? form.unit_bytes - 1 - i : i));
    }
  }
  return bytes;
}

std::string mark_of(const UnicodeForm& form) { return in_form(form, std::array{0xFEFFU}); }

std::string edges_in(const UnicodeForm& form) {
  return form.unit_bytes == 2 ? in_form(form, edges_16) : in_form(form, edges_32);
}

/// The text, followed by the message of any error.
std::string decoded(std::string_view bytes, std::size_t piece, const std::string& encoding = "",
                    const std::string& fallback = "") {
  std::string text;
  try {
    ReadBuffer in = decode(std::make_unique<MemorySource>(bytes, piece), encoding, fallback);
    do {
      text += in.window();
      in.consume(in.window().size());
    } while (in.extend());
  } catch (const std::runtime_error& error) {
    text += error.what();
  }
  return text;
}

TEST(Decoding, GivesTheSameTextInPiecesOfAnySizeWhateverNamesTheForm) {
  const std::string line(edges_8.begin(), edges_8.end());
  const std::string expected = line + line + line;
  for (const UnicodeForm& form : unicode_forms) {
    const std::string bytes = edges_in(form) + edges_in(form) + edges_in(form);
    for (std::size_t piece = 1; piece <= 70; ++piece) {
      SCOPED_TRACE(std::string(form.name) + " in pieces of " + std::to_string(piece));
      ASSERT_EQ(decoded(mark_of(form) + bytes, piece), expected);
      ASSERT_EQ(decoded(bytes, piece, form.name), expected);
      ASSERT_EQ(decoded(mark_of(form) + bytes, piece, "KOI8-R"), expected);
      ASSERT_EQ(decoded(mark_of(form) + bytes, piece, "", "KOI8-R"), expected);
      ASSERT_EQ(decoded(mark_of(form) + bytes, piece, "bytes"), mark_of(form) + bytes);
    }
  }
  EXPECT_EQ(decoded("\xEF\xBB\xBF" + line, 1, "KOI8-R"), line);
  EXPECT_EQ(decoded("\xEF\xBB\xBF\xFF\n", 1, "", "KOI8-R"), "\xFF\n");
}

/// In UTF-8 this text is the longer, so the converter's output fills up inside a character too.
TEST(Decoding, LosesNothingAtTheEdgesOfItsOwnBuffers) {
  const UnicodeForm& form = unicode_forms[0];
  for (std::size_t shift = 0; shift < 7; ++shift) {
    std::string bytes = mark_of(form) + in_form(form, std::u16string(shift, u'a'));
    std::string expected(shift, 'a');
    const std::string two_characters = in_form(form, std::u16string_view(u"\u20AC\U0001F600"));
    for (int i = 0; i < 30'000; ++i) {
      bytes += two_characters;
      expected += "\xE2\x82\xAC\xF0\x9F\x98\x80";
    }
    ASSERT_TRUE(decoded(bytes, std::string_view::npos) == expected) << shift;
  }
}

TEST(Decoding, GivesTheTextBeforeACutOrBrokenCharacterAndThenNamesTheFault) {
  for (const UnicodeForm& form : unicode_forms) {
    const std::string start = mark_of(form) + in_form(form, std::u16string_view(u"a\n"));
    const std::string pair = form.unit_bytes == 2 ? in_form(form, std::array{0xD83DU, 0xDE00U})
                                                  : in_form(form, std::array{0x1F600U});
    const std::string advice = std::string(form.name) + "; name its encoding with --encoding";
    for (const std::size_t piece : {1, 1000}) {
      for (std::size_t length = 1; length < 4; ++length) {
        EXPECT_EQ(decoded(start + pair.substr(0, length), piece),
                  "a\nthe text ends inside a character of " + advice);
      }
      for (const std::uint32_t lone : {0xD800U, 0xDFFFU}) {
        EXPECT_EQ(decoded(start + in_form(form, std::array{lone, 0x61U, 0x0AU}), piece),
                  "a\nthe text is not valid " + advice);
      }
    }
  }
}

TEST(Decoding, KnowsUnmarkedUtf16ByThreeZerosOnOneSideAndNoFewer) {
  for (const UnicodeForm& form : {unicode_forms[0], unicode_forms[1]}) {
    for (const std::size_t piece : {1, 1000}) {
      EXPECT_EQ(decoded(in_form(form, std::u16string_view(u"abc\n")), piece), "abc\n");
      EXPECT_EQ(decoded(in_form(form, std::u16string_view(u"abc")), piece), "abc");
      EXPECT_EQ(decoded(in_form(form, std::u16string_view(u"abc\u0416d\n")), piece, "", "KOI8-R"),
                "abc\xD0\x96"
                "d\n");
    }
  }
  using namespace std::string_view_literals;
  for (const std::string_view plain : {"a\0b\0\n"sv, "\0a\0b"sv, "a\0b\0c\0defghi\n"sv,
                                       "a\0b\0c\0\0\0\n"sv, "a\0b\0c\0d\n"sv, "\0a\0b\0c\n"sv}) {
    EXPECT_EQ(decoded(plain, 1000), plain);
  }
}

}  // namespace
}  // namespace keyless::table
