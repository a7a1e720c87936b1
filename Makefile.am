# One non-recursive build. Each part lists its own files in a fragment, included at the end.
ACLOCAL_AMFLAGS = -I m4

PUBLIC_INCLUDES = -I$(srcdir)/fom/include -I$(srcdir)/ambassador/include -I$(srcdir)/rti/include
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir) $(PUBLIC_INCLUDES) $(DEPS_CFLAGS)
# Fused multiply-add would make results depend on the processor.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -ffp-contract=off -Wall -Wextra -Wshadow \
	-Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wno-missing-field-initializers

# The command and the tests link libcore, whose internal functions libtreaty hides.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES =
libcore_la_LIBADD = $(DEPS_LIBS) -lm
lib_LTLIBRARIES = libtreaty.la
libtreaty_la_SOURCES =
libtreaty_la_LIBADD = libcore.la
libtreaty_la_LDFLAGS = -version-info 0:0:0 -no-undefined

bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
pkginclude_HEADERS =
dist_pkgdata_DATA =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST =
TESTS =

include fom/local.am
include ambassador/link/local.am
include ambassador/local.am
include rti/local.am
include rti/host/local.am
include rti/cli/local.am
