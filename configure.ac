AC_INIT([Treaty], [0.1.0], [], [treaty])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
dnl Libtool's default has a letter that makes ar warn.
: "${AR_FLAGS=cr}" "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
AC_CHECK_TOOL([OBJCOPY], [objcopy])
AS_IF([test -z "$OBJCOPY"], [AC_MSG_ERROR([objcopy is missing; install binutils])])
dnl The static library is made from the shared library's objects, so each file is compiled once.
LT_INIT([disable-static])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_SUBST([REQUIRES], ["libzmq >= 4.3 libxml-2.0 >= 2.9 glib-2.0 >= 2.68"])
PKG_CHECK_MODULES([DEPS], [$REQUIRES])
PKG_CHECK_MODULES([CHECK], [check >= 0.15], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

AC_ARG_WITH([web], [AS_HELP_STRING([--without-web], [leave out the live page and libmicrohttpd])])
AS_IF([test "$with_web" != no], [PKG_CHECK_MODULES([WEB], [libmicrohttpd >= 0.9.71], [with_web=yes], [
    AS_IF([test "$with_web" = yes], [AC_MSG_ERROR([--with-web needs libmicrohttpd 0.9.71 or later])])
    AC_MSG_NOTICE([without libmicrohttpd, treaty will have no live page])])])
AM_CONDITIONAL([HAVE_WEB], [test "$with_web" = yes])

AC_CONFIG_FILES([Makefile treaty.pc:ambassador/treaty.pc.in])
AC_OUTPUT
