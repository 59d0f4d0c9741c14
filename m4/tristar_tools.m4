# What only the tools need. Without libarchive and zlib they refuse gzip, tar and zip files.
AC_DEFUN([TRISTAR_CHECK_TOOLS],
  [PKG_CHECK_MODULES([ARCHIVE], [libarchive >= 3.2 zlib],
    [ARCHIVE_CFLAGS="$ARCHIVE_CFLAGS -DHAVE_ARCHIVES"],
    [AC_MSG_WARN([without libarchive and zlib, the tool reads no .npz, gzip or tar files])])])
