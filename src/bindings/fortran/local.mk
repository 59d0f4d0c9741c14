# The Fortran module: its source for any compiler, and the .mod of the one that configure found.
include_HEADERS += src/bindings/fortran/tristar.f90

if HAVE_FORTRAN
nodist_include_HEADERS = tristar.mod
CLEANFILES += tristar.mod tristar-module.$(OBJEXT)

tristar.mod: src/bindings/fortran/tristar.f90
	$(AM_V_GEN)$(FC) $(FCFLAGS) -c $(srcdir)/src/bindings/fortran/tristar.f90 \
		-o tristar-module.$(OBJEXT) && touch $@
endif
