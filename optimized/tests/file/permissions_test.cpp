// Who may use a file after a save.
#include <gmock/gmock.h>
#include <grp.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include <array>
#include <optional>

#include <keyless/errors.hpp>

#include "file/editions.hpp"

namespace keyless::file_tests {
namespace {

class Permissions : public testing::Test, protected Sandbox {
 protected:
  static constexpr uid_t nobody = 65534;

  /// An access control list: a version, then a tag, rights and an id for each entry.
  using List = std::array<std::uint32_t, 11>;

  /// As `setfacl -m user:USER:rw` writes it.
  static List list_for(std::uint32_t user) {
    return {2, 0x60001, ~0U, 0x60002, user, 0x00004, ~0U, 0x60010, ~0U, 0x00020, ~0U};
  }

  static bool set_list(const fs::path& file, const std::string& kind, const List& list) {
    const std::string name = "system.posix_acl_" + kind;
    return setxattr(file.c_str(), name.c_str(), list.data(), sizeof list, 0) == 0;
  }

  static std::optional<List> list_of(const fs::path& file) {
    List list{};
    if (getxattr(file.c_str(), "system.posix_acl_access", list.data(), sizeof list) < 0) return {};
    return list;
  }
};

TEST_F(Permissions, NewFileFollowsTheUmaskAndOldFileKeepsItsPermissions) {
  const mode_t old_mask = umask(027);
  save_edition(path, 1);
  EXPECT_EQ(fs::status(path).permissions(), fs::perms(0640));
  for (const fs::perms mode : {fs::perms(0600), fs::perms(0666)}) {
    fs::permissions(path, mode);
    save_edition(path, 2);
    EXPECT_EQ(fs::status(path).permissions(), mode);
  }
  umask(old_mask);
}

TEST_F(Permissions, EachRightIsKeptOnItsOwnAndNoSpecialBit) {
  save_edition(path, 1);
  for (const unsigned bit : {01, 02, 04, 010, 020, 040, 0100, 01000, 02000, 04000}) {
    fs::permissions(path, fs::perms(0600 | bit));
    save_edition(path, 2);
    EXPECT_EQ(fs::status(path).permissions(), fs::perms((0600 | bit) & 0777)) << std::oct << bit;
  }
}

TEST_F(Permissions, RootKeepsOwnerAndGroupAndAMemberOfTheGroupKeepsThat) {
  const gid_t shared = 7;
  const auto owners = [&] {
    struct stat status {};
    EXPECT_EQ(stat(path.c_str(), &status), 0);
    return std::tuple(status.st_uid, status.st_gid, status.st_mode & 0777);
  };
  save_edition(path, 1);
  if (geteuid() != 0 || chown(path.c_str(), 5, shared) != 0) GTEST_SKIP() << "not root";
  fs::permissions(directory, fs::perms::all);
  fs::permissions(path, fs::perms(0660));
  save_edition(path, 2);
  EXPECT_EQ(owners(), std::tuple(5U, shared, 0660U));
  const Child member([&] {
    ASSERT_TRUE(setgroups(1, &shared) == 0 && setgid(nobody) == 0 && setuid(nobody) == 0);
    save_edition(path, 3);
  });
  EXPECT_EQ(member.wait(), 0);
  EXPECT_EQ(owners(), std::tuple(nobody, shared, 0660U));
}

TEST_F(Permissions, KeepsTheOwnerAndRefusesAReadOnlyFile) {
  save_edition(path, 1);
  const bool root = geteuid() == 0 && chown(path.c_str(), nobody, nobody) == 0;
  save_edition(path, 1);
  struct stat status {};
  ASSERT_EQ(stat(path.c_str(), &status), 0);
  EXPECT_EQ(status.st_uid, root ? nobody : geteuid());

  fs::permissions(directory, fs::perms::all);
  fs::permissions(path, fs::perms(0444));
  const Child saver([&] {
    ASSERT_TRUE(!root || setuid(nobody) == 0);
    EXPECT_THAT(message_of<IoError>([&] { save_edition(path, 2); }),
                testing::HasSubstr("Permission denied"));
  });
  EXPECT_EQ(saver.wait(), 0);
  EXPECT_EQ(edition_at(path), 1);
}

TEST_F(Permissions, AGroupThatCannotBeKeptGivesItsRightsToNoOther) {
  save_edition(path, 1);
  if (chown(path.c_str(), nobody, 7) != 0 || geteuid() != 0) GTEST_SKIP() << "not root";
  fs::permissions(directory, fs::perms::all);
  fs::permissions(path, fs::perms(0664));
  const Child saver([&] {
    ASSERT_TRUE(setgroups(0, nullptr) == 0 && setgid(nobody) == 0 && setuid(nobody) == 0);
    save_edition(path, 2);
  });
  EXPECT_EQ(saver.wait(), 0);
  EXPECT_EQ(fs::status(path).permissions(), fs::perms(0644));
}

TEST_F(Permissions, OnlyANewFileGetsTheDefaultListOfItsDirectory) {
  const fs::path listed = directory / "listed";
  save_edition(path, 1);
  save_edition(listed, 1);
  fs::permissions(path, fs::perms(0640));
  if (!set_list(directory, "default", list_for(nobody))) GTEST_SKIP() << "no ACLs";
  ASSERT_TRUE(set_list(listed, "access", list_for(7)));

  for (const bool unnamed_files : {true, false}) {
    save_with_hook(path, 2, unnamed_files, [&](std::string_view call) {
      // The mode would switch an inherited list on, so the list must be gone by then.
      EXPECT_FALSE(call == "fchmod" && list_of(directory / ".map.saving-0"));
      return 0;
    });
    EXPECT_EQ(list_of(path), std::nullopt);
    EXPECT_EQ(fs::status(path).permissions(), fs::perms(0640));
  }
  save_edition(listed, 2);
  EXPECT_EQ(list_of(listed), list_for(7));
  save_edition(directory / "new", 1);
  EXPECT_EQ(list_of(directory / "new"), list_for(nobody));

  const Hooked refusing(
      [](std::string_view call) { return call == "setxattr" || call == "removexattr" ? EIO : 0; });
  for (const fs::path& file : {path, listed}) {
    EXPECT_THAT(message_of<IoError>([&] { save_edition(file, 3); }),
                testing::HasSubstr("access control list"));
    EXPECT_EQ(edition_at(file), 2);
  }
}

}  // namespace
}  // namespace keyless::file_tests
