// The text below the options in each --help.
#pragma once

namespace keyless::cli::help {

inline constexpr const char* program = R"(Examples:
  keyless build pairs.tsv -o pairs.keyless
  keyless get pairs.keyless apple pear
  keyless verify pairs.keyless pairs.tsv
  keyless build --help

Exit status: 0 success, 1 a check failed, 2 bad usage or input.)";

inline constexpr const char* build =
    R"(INPUT is a table of keys and values: TSV, CSV or columns between blanks, with or without
a header row, plain or compressed with gzip, zstd, xz or bzip2.
Values are integers or fractions, or text with --labels. For a repeated key the last row
wins. With --values row, INPUT is a list of keys, which get the values 0, 1, 2 and so on.
The map is built full. To add keys later, use --engine growing, or leave headroom with
--capacity and --value-bits.
-o replaces only a map or an empty file. An empty input never replaces a map with keys.

Examples:
  keyless build pairs.tsv -o pairs.keyless
  keyless build pairs.csv.gz -o pairs.keyless --capacity 2000000 --value-bits 32
  keyless build words.txt -o words.keyless --values row
  make-pairs | keyless build - -o pairs.keyless --engine growing
  make-ids | keyless build - -o ids.keyless --keys int --check-bits 8
  keyless build oui.csv -o oui.keyless --labels \
      --key-column Assignment --value-column "Organization Name")";

inline constexpr const char* join =
    R"(Parts let several machines build one map, or one machine a map larger than its memory.
Give every part the WHOLE input, the same --seed and the same flags; each keeps its own
share of the keys. The result is the file that a single build would have saved. If a part
is missing, doubled, damaged or of another map, the output stays untouched.

Example:
  for i in 1 2 3 4; do keyless build pairs.tsv -o part$i --part $i/4 --seed 7; done
  keyless join part? -o pairs.keyless)";

inline constexpr const char* get =
    R"(Prints one line for each key, in order. An empty line means that the key is certainly
absent. ANY OTHER ABSENT KEY GETS AN ARBITRARY VALUE: in a large, full map of the default
engine, more than half of them. Build with --check-bits C to limit that to 1 in 2^C.
Without a KEY, each line of standard input is a key, answered at once; with --key-column,
answers wait for more rows.
In a label, a line feed, a carriage return and a backslash print as \n, \r and \\.

Examples:
  keyless get pairs.keyless apple pear
  keyless get pairs.keyless -- -starts-with-a-dash
  cut -f 1 pairs.tsv | keyless get pairs.keyless
  keyless get oui.keyless --key-column Assignment < oui.csv)";

inline constexpr const char* add =
    R"(A key that was present gets the new value, though it may then count twice. In a dynamic
map, a later erase then leaves its earlier value findable: use update for present keys.
If any row does not fit, the map stays untouched. A growing map always has room. With
--grow, an incremental or dynamic one takes up to twice the keys that it was built for,
but each then costs more than in a map built for them.
The input is read with build's settings, if they fit it and no flag says otherwise.

Examples:
  keyless build pairs.tsv -o pairs.keyless --capacity 2000000 --value-bits 32
  keyless add pairs.keyless more.tsv
  keyless add full.keyless more.tsv --grow)";

inline constexpr const char* update =
    R"(Every key must be present. If one is certainly absent, the map stays untouched. But the
map holds no keys, so it cannot always tell: ANY OTHER ABSENT KEY MAY OVERWRITE THE VALUE
OF A DIFFERENT KEY, silently. In a large, full map of the default engine without
--check-bits, more than half of absent keys do. If you are not sure that the keys are
present, use add.
The input is read with build's settings, if they fit it and no flag says otherwise.

Example:
  keyless update pairs.keyless corrections.tsv)";

inline constexpr const char* erase =
    R"(Every key must be present; one that is listed twice is erased once. If a key is certainly
absent, the map stays untouched. But the map holds no keys, so it cannot always tell:
ANY OTHER ABSENT KEY MAY REMOVE A DIFFERENT KEY, silently. In a large, full map without
--check-bits, about 1 in 20 absent keys does.
If add was given a key that was present, erase leaves its earlier value findable, whatever
--check-bits is, and its room in use. Change present keys with update.

Examples:
  keyless build sessions.tsv -o sessions.keyless --engine dynamic
  keyless erase sessions.keyless expired.txt
  keyless erase sessions.keyless expired.csv --key-column id)";

inline constexpr const char* shrink =
    R"(A growing map keeps many bits of each key's hash, so that it can take more keys. shrink
drops those bits, and leaves a map of the default engine, which cannot erase. There is no
way back: to keep the growing map, save the small one elsewhere with -o.

Examples:
  keyless shrink pairs.keyless
  keyless shrink pairs.keyless -o small.keyless --check-bits 8)";

inline constexpr const char* verify =
    R"(Checks the whole file, then that each key has the value of its last row. Exits with 1,
naming the first wrong rows, if one does not. An INPUT without rows fails unless the map
is empty too.
The input is read with build's settings, if they fit it and no flag says otherwise.

Example:
  keyless verify pairs.keyless pairs.tsv)";

inline constexpr const char* info = R"(Examples:
  keyless info pairs.keyless
  keyless info pairs.keyless --json)";

inline constexpr const char* plan = R"(Examples:
  keyless plan --capacity 10000000 --value-bits 32 --keys int
  keyless plan --capacity 10000000 --value-bits 32 --json > schedule.json)";

}  // namespace keyless::cli::help
