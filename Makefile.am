# One non-recursive build. Each part lists its own files in a fragment, included at the end.
ACLOCAL_AMFLAGS = -I m4

PUBLIC_INCLUDES = -I$(srcdir)/fom/include -I$(srcdir)/ambassador/include -I$(srcdir)/rti/include
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir) $(PUBLIC_INCLUDES) $(DEPS_CFLAGS) $(CHECK_CFLAGS)
# Fused multiply-add would make results depend on the processor.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -ffp-contract=off -Wall -Wextra -Wshadow \
	-Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wno-missing-field-initializers $(WERROR)

# The command and the tests link libcore, whose internal functions libtreaty hides.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES =
libcore_la_LIBADD = $(DEPS_LIBS) -lm
lib_LTLIBRARIES = libtreaty.la
libtreaty_la_SOURCES =
libtreaty_la_LIBADD = libcore.la
libtreaty_la_LDFLAGS = -version-info 0:0:0 -no-undefined

# An archive would show every internal name to the program that links it. So the static library is
# one object, linked beforehand, in which all hidden names are local.
lib_LIBRARIES = libtreaty.a
libtreaty_a_SOURCES =
libtreaty_a_LIBADD = treaty-static.$(OBJEXT)
treaty-static.$(OBJEXT): libcore.la
	$(AM_V_GEN)$(LD) -r -o $@.tmp --whole-archive .libs/libcore.a && \
		$(OBJCOPY) --localize-hidden $@.tmp $@ && rm $@.tmp

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = treaty.pc
dist_man_MANS = doc/treaty.1
dist_doc_DATA = LICENSE

bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
check_LTLIBRARIES =
pkginclude_HEADERS =
dist_pkgdata_DATA =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = doc setup.sh examples/run tests/run
TESTS =

AM_TESTS_ENVIRONMENT = export TREATY_BUILD='$(abs_builddir)' TREATY_SOURCE='$(abs_srcdir)';

# For tests/run and for clang-tidy.
.PHONY: list-tests list-test-programs list-flags
list-tests:
	@echo $(TESTS)
list-test-programs:
	@echo $(check_PROGRAMS)
list-flags:
	@echo -std=c11 -I$(abs_builddir) $(AM_CPPFLAGS) $(TEST_DIRECTORIES)

include fom/local.am
include ambassador/link/local.am
include ambassador/local.am
include ambassador/model/local.am
include rti/local.am
include rti/host/local.am
include rti/cli/local.am
include rti/web/local.am
include tests/support/local.am
include tests/cli/local.am
include tests/federation/local.am
include tests/harness/local.am
include tests/fom/local.am
include tests/link/local.am
include tests/web/local.am
include tests/faults/local.am
include tests/soak/local.am
include tests/cluster/local.am
include tests/install/local.am
include examples/hello/local.am
include examples/tileworld/local.am
include examples/studies/local.am
include tests/clp/local.am
include tests/examples/local.am
include tests/bench/local.am
include ambassador/java/local.am
include ambassador/python/local.am
include tests/python/local.am
include examples/mixed/local.am
include tests/recording/local.am
include examples/predator-prey/local.am
include tests/model/local.am
include tests/docs/local.am
